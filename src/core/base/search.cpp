#include "core/base/search.h"

#include <algorithm>
#include <cmath>

namespace npvol {
namespace {

Point evaluate(const Objective& f, double at) {
  return {at, std::fmin(f(at), kInf)};
}

// The lowest point of the parabola through three points, or NaN if it has none.
double vertex(const Point& a, const Point& b, const Point& c) {
  const double slope_ab = (b.value - a.value) / (b.at - a.at);
  const double slope_ac = (c.value - a.value) / (c.at - a.at);
  const double curvature = (slope_ac - slope_ab) / (c.at - b.at);
  if (!(curvature > 0.0) || !std::isfinite(curvature)) return kNaN;
  return 0.5 * (a.at + b.at - slope_ab / curvature);
}

// A gain within rounding does not count, so that a flat stretch gives the same
// answer in any units.
bool beats(const Point& a, const Point& b) { return a.value < b.value - 1e-12; }

Index lowest_of(const std::vector<Point>& grid) {
  Index lowest = 0;
  for (Index i = 1; i < length(grid); ++i) {
    if (beats(grid[i], grid[lowest])) lowest = i;
  }
  return lowest;
}

int edge_of(double at, double lower, double upper, double tolerance) {
  if (upper - at < 3.0 * tolerance) return 1;
  return at - lower < 3.0 * tolerance ? -1 : 0;
}

}  // namespace

std::vector<Point> scan(const Objective& f, double lower, double upper,
                        Index count) {
  std::vector<Point> grid(count);
  for (Index i = 0; i < count; ++i) {
    const double share =
        static_cast<double>(i) / static_cast<double>(count - 1);
    grid[i] = evaluate(f, lower * (1.0 - share) + upper * share);
  }
  return grid;
}

Point refine(const Objective& f, const std::vector<Point>& grid, Index index,
             double tolerance) {
  constexpr double kGolden = 0.3819660112501051;
  Point best = grid[index];
  Point second = grid[std::max<Index>(index - 1, 0)];
  Point third = grid[std::min(index + 1, length(grid) - 1)];
  double lower = second.at;
  double upper = third.at;
  if (third.value < second.value) std::swap(second, third);
  double last_step = upper - lower;
  double step_before = 2.0 * last_step;

  while (std::max(best.at - lower, upper - best.at) > 2.0 * tolerance) {
    const double room =
        (upper - best.at > best.at - lower ? upper : lower) - best.at;
    double step = vertex(best, second, third) - best.at;
    const bool usable = std::abs(step) < 0.5 * step_before &&
                        best.at + step > lower + 0.5 * tolerance &&
                        best.at + step < upper - 0.5 * tolerance;
    step_before = usable ? last_step : std::abs(room);
    if (!usable) step = kGolden * room;
    if (std::abs(step) < tolerance) step = std::copysign(tolerance, room);
    last_step = std::abs(step);

    Point trial = evaluate(f, best.at + step);
    if (trial.value < best.value) std::swap(trial, best);
    (trial.at < best.at ? lower : upper) = trial.at;
    if (trial.value < second.value) std::swap(trial, second);
    if (trial.value < third.value || third.at == best.at) third = trial;
  }
  return best;
}

Search minimise(const Objective& f, double lower, double upper, Index count,
                double tolerance) {
  Search search;
  search.grid = scan(f, lower, upper, count);
  const Index lowest = lowest_of(search.grid);
  search.best = search.grid[lowest];
  if (!std::isfinite(search.best.value)) return search;
  const Point refined = refine(f, search.grid, lowest, tolerance);
  if (beats(refined, search.best)) search.best = refined;
  search.edge = edge_of(search.best.at, lower, upper, tolerance);
  return search;
}

bool MinimumTracker::follow(const Objective& f, Point& dip) const {
  constexpr double kGap = 3e-4;
  constexpr double kFar = 0.1;
  if (const int edge = edge_of(dip.at, lower_, upper_, kTolerance)) {
    dip = evaluate(f, dip.at);
    return dip.value < f(dip.at - edge * 10.0 * kTolerance);
  }
  const double start = dip.at;
  for (int round = 0; round < 5; ++round) {
    if (dip.at - kGap < lower_ || dip.at + kGap > upper_ ||
        std::abs(dip.at - start) > kFar)
      return false;
    const double below = f(dip.at - kGap);
    const double here = f(dip.at);
    const double above = f(dip.at + kGap);
    const double second = above - 2.0 * here + below;
    if (!(second > 0.0)) return false;
    const double step = 0.5 * kGap * (below - above) / second;
    dip = {dip.at + step, here + 0.25 * step * (above - below) / kGap};
    // The error left is about the square of the step.
    if (std::abs(step) < kGap) return true;
  }
  return false;
}

Search MinimumTracker::search(const Objective& f) {
  const auto followed = [&](Point& dip) { return follow(f, dip); };
  if (dips_.empty() || !std::all_of(dips_.begin(), dips_.end(), followed)) {
    const std::vector<Point> grid = scan(f, lower_, upper_, count_);
    const Index lowest = lowest_of(grid);
    dips_.clear();
    for (Index i = 0; i < count_; ++i) {
      const bool dip = (i == 0 || beats(grid[i], grid[i - 1])) &&
                       (i + 1 == count_ || beats(grid[i], grid[i + 1]));
      if (!dip && i != lowest) continue;
      const Point refined = std::isfinite(grid[i].value)
                                ? refine(f, grid, i, kTolerance)
                                : grid[i];
      dips_.push_back(beats(refined, grid[i]) ? refined : grid[i]);
    }
  }
  const Point best = dips_[lowest_of(dips_)];
  return {best, edge_of(best.at, lower_, upper_, kTolerance), {}};
}

Search minimise_on_lattice(const Objective& f, double lower, double upper,
                           Index count, int halvings) {
  Search search;
  search.grid = scan(f, lower, upper, count);
  search.best = search.grid[lowest_of(search.grid)];
  double step = (upper - lower) / static_cast<double>(count - 1);
  for (int k = 0; k < halvings; ++k) {
    step *= 0.5;
    for (const double at : {search.best.at - step, search.best.at + step}) {
      const Point trial = at > lower && at < upper ? evaluate(f, at) : Point();
      if (beats(trial, search.best)) search.best = trial;
    }
  }
  if (search.best.at == lower) search.edge = -1;
  if (search.best.at == upper) search.edge = 1;
  return search;
}

}  // namespace npvol
