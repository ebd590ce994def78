#include "core/smooth/positive_one.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/smooth/condensed.h"
#include "core/smooth/direct.h"
#include "core/smooth/positive.h"
#include "core/smooth/sample.h"

namespace npvol {
namespace {

constexpr Index kNodes = Condensed::kNodes;

// Gaussian weights have no rim to cut a cell, and a log-linear fit no pole.
bool takes_whole_cells(const SmoothOptions& options) {
  return options.method == Method::kLogLinear &&
         options.kernel == Kernel::kGaussian;
}

// Returns the least squared offset of the rows that have a count.
NPVOL_CLONES double write_offsets(Span x, Span count, double at, double inverse,
                                  double* to) {
  Pack least = Pack{} + kInf;
  for (Index i = 0; i < x.size(); i += kLanes) {
    Pack u = {};
    Pack rows = {};
    load(u, x.begin() + i, x.size() - i, at);
    load(rows, count.begin() + i, x.size() - i, 0.0);
    u = (u - at) * inverse;
    store(to + i, u, x.size() - i);
    const Pack square = rows != 0.0 ? u * u : least;
    least = square < least ? square : least;
  }
  return std::min({least[0], least[1], least[2], least[3]});
}

class PointSmoother {
 public:
  PointSmoother(const Sample& sample, const std::vector<Condensed>& levels,
                const SmoothOptions& options)
      : sample_(sample), levels_(levels), options_(options) {}

  // `row` is the sorted row left out of group `left_out`, or both are -1.
  LocalValue value(double at, double h, Index left_out, Index row) {
    const auto [first, last] = window(at, h, left_out);
    if (takes_whole_cells(options_) &&
        gather_whole(first, last, at, h, left_out, row))
      return solve(at, h);
    // Cells are chosen for the last multiplier, and checked against the new
    // one.
    const bool condensed = last - first > 1000 && !takes_whole_cells(options_);
    for (int tries = condensed ? 4 : 0;; --tries) {
      rows_.clear();
      used_.clear();
      gather(tries > 0 ? 0 : length(levels_), first, last, at, h);
      if (left_out >= 0) {
        rows_.count[left_out - first] -= 1.0;
        rows_.sum[left_out - first] = sample_.others[row];
      }
      const LocalValue result = solve(at, h);
      const auto sound = [&](const Box* cell) {
        return clearance(*cell, at, h) > 4.0;
      };
      if (used_.empty() || (result.status != Status::kBoundary &&
                            std::all_of(used_.begin(), used_.end(), sound)))
        return result;
    }
  }

 private:
  // A lower bound on the distance from a cell to a pole of the tilted weights,
  // in half-widths of the cell. From four up, its nodes are good to 1e-10.
  double clearance(const Box& cell, double at, double h) const {
    const double u = (cell.centre - at) / h;
    const double half = (cell.centre - sample_.groups.x[cell.first]) / h;
    const double steepest =
        options_.kernel == Kernel::kEpanechnikov ? 2.0 : 1.0;
    return (1.0 + lambda_ * u * kernel_weight(options_.kernel, u)) /
           (std::abs(lambda_) * steepest * half + 1e-300);
  }

  // Groups first to last: by the widest cells that lie wholly among them.
  void gather(Index level, Index first, Index last, double at, double h) {
    if (level == length(levels_) || last - first <= 2 * kNodes)
      return rows_.append(sample_, first, last);
    const Condensed& condensed = levels_[level];
    auto cell =
        std::partition_point(condensed.cells.begin(), condensed.cells.end(),
                             [&](const Box& c) { return c.first < first; });
    for (; cell != condensed.cells.end() && cell->last <= last; ++cell) {
      if (!Condensed::is_crowded(*cell) || !(clearance(*cell, at, h) > 5.0))
        continue;
      if (first < cell->first) gather(level + 1, first, cell->first, at, h);
      const Index start = condensed.start[cell - condensed.cells.begin()];
      rows_.append(condensed.rows.x, condensed.rows.count, condensed.rows.sum,
                   start, start + kNodes);
      used_.push_back(&*cell);
      first = cell->last;
    }
    gather(level + 1, first, last, at, h);
  }

  // Every cell that the groups first to last touch. Far from the data the
  // weights are too steep for the nodes, and it declines.
  bool gather_whole(Index first, Index last, double at, double h,
                    Index left_out, Index row) {
    const Vec& x = sample_.groups.x;
    const auto reached = std::upper_bound(x.begin(), x.end(), at + 4.0 * h) -
                         std::lower_bound(x.begin(), x.end(), at - 4.0 * h);
    if (levels_.empty() || reached < 2) return false;
    const Condensed& condensed = levels_[0];
    rows_.clear();
    auto cell =
        std::partition_point(condensed.cells.begin(), condensed.cells.end(),
                             [&](const Box& c) { return c.last <= first; });
    for (; cell != condensed.cells.end() && cell->first < last; ++cell) {
      const bool leaves = left_out >= cell->first && left_out < cell->last;
      if (Condensed::is_crowded(*cell)) {
        const Index start = condensed.start[cell - condensed.cells.begin()];
        rows_.append(condensed.rows.x, condensed.rows.count, condensed.rows.sum,
                     start, start + kNodes);
        if (leaves)
          rows_.append({at}, {-1.0},
                       {sample_.others[row] - sample_.sum[left_out]}, 0, 1);
        continue;
      }
      const Index place = length(rows_.x) + left_out - cell->first;
      rows_.append(sample_, cell->first, cell->last);
      if (!leaves) continue;
      rows_.count[place] -= 1.0;
      rows_.sum[place] = sample_.others[row];
    }
    return true;
  }

  std::pair<Index, Index> window(double at, double h, Index left_out) const {
    const Vec& x = sample_.groups.x;
    const auto from = [&](double v) {
      return std::lower_bound(x.begin(), x.end(), v) - x.begin();
    };
    const auto past = [&](double v) {
      return std::upper_bound(x.begin(), x.end(), v) - x.begin();
    };
    double reach = h;
    if (options_.kernel == Kernel::kGaussian) {
      // Tilting can raise the weaker side to the level of the stronger.
      const double below = from(at) > 0 ? at - x[from(at) - 1] : 0.0;
      const double above = past(at) < length(x) ? x[past(at)] - at : 0.0;
      reach = std::hypot(std::max(below, above), 8.5 * h) * (1.0 + 1e-12);
    }
    if (left_out < 0) return {from(at - reach), past(at + reach)};
    return {std::min(from(at - reach), left_out),
            std::max(past(at + reach), left_out + 1)};
  }

  LocalValue solve(double at, double h) {
    Neighbourhood& near = near_;
    const Index n = length(rows_.x);
    near.u.resize(n);
    near.kernel.resize(n);
    near.count.swap(rows_.count);
    near.sum.swap(rows_.sum);
    const double inverse = std::min(1.0 / h, 1e150);
    const double least =
        write_offsets(rows_.x, near.count, at, inverse, near.u.data());
    if (options_.kernel == Kernel::kGaussian) {
      for (Index i = 0; i < n; ++i)
        near.kernel[i] = std::min(0.5 * (least - near.u[i] * near.u[i]), 0.0);
      exp_in_place(near.kernel.data(), n);
    } else {
      for (Index i = 0; i < n; ++i)
        near.kernel[i] =
            weight_within(options_.kernel, near.u[i], options_.min_points);
    }
    if (options_.kernel != Kernel::kGaussian && !(least < 1.0 - 2.0 * kRim))
      return {kNaN, 0.0, 0.0, Status::kEmpty};
    if (options_.logged()) {
      const ExponentialFit fit = options_.method == Method::kExponential
                                     ? fit_exponential(near)
                                     : fit_log_linear(near, slope_);
      return {fit.value, 0.0, 0.0, fit.status};
    }
    const Status status = tilt(near, lambda_);
    const double mass = dot(near.kernel, near.count);
    const double sum = dot(near.kernel, near.sum);
    return {std::clamp(sum / mass, sample_.lowest, sample_.highest), 0.0, 0.0,
            status};
  }

  const Sample& sample_;
  const std::vector<Condensed>& levels_;
  std::vector<const Box*> used_;
  SmoothOptions options_;
  WeightedRows rows_;
  Neighbourhood near_;
  // Each point starts from the multiplier or the slope of the last.
  double lambda_ = 0.0;
  Vec slope_ = {0.0};
};

}  // namespace

Smooth positive_smooth(Span x, Span y, Span at, double h,
                       const SmoothOptions& options, const Runtime& runtime) {
  const Sample sample(x, y);
  const Groups targets(at);
  const bool leaves = options.leave_one_out;
  const Vec least = neighbour_distances(
      sample.groups, targets.x,
      options.min_points + (leaves && options.min_points > 0 ? 1 : 0));
  std::vector<Condensed> levels;
  const double width = std::min(h, 2.0 * std::sqrt(variance_of(x))) / 8.0;
  if (takes_whole_cells(options)) {
    if (targets.size() > 50 && width > 0.0)
      levels.emplace_back(sample, 3.0 * width);
  } else if (!leaves && targets.size() > 50 && sample.groups.size() > 4000) {
    for (const double share : {1.0, 8.0, 64.0, 512.0}) {
      levels.emplace_back(sample, width / share);
      // A finer level pays when the cells that windows cut through cost more,
      // over all the targets, than another pass over the data.
      double cut = 0.0;
      for (const Box& cell : levels.back().cells)
        cut += std::pow(
            static_cast<double>(cell.last - cell.first) / sample.total_count,
            2);
      if (cut * static_cast<double>(targets.size()) < 4.0) break;
    }
  }
  Smooth out(at.size());
  parallel_blocks(targets.size(), 32, runtime, [&](Index first, Index last) {
    PointSmoother smoother(sample, levels, options);
    for (Index g = first; g < last; ++g) {
      const double bandwidth = std::max(h, least[g]);
      LocalValue value;
      for (Index i = targets.start[g]; i < targets.start[g + 1]; ++i) {
        if (leaves || i == targets.start[g])
          value = smoother.value(targets.x[g], bandwidth, leaves ? g : -1,
                                 leaves ? i : -1);
        // A widened window whose rows all lie on its rim.
        if (value.status == Status::kEmpty && options.min_points > 0) {
          value = direct_value(sample, options, targets.x[g], bandwidth,
                               leaves ? g : -1);
          if (value.status == Status::kOk) value.status = Status::kOneSided;
        }
        const bool widened = bandwidth > h && value.status == Status::kOk;
        out.estimate[targets.order[i]] = value.base;
        out.status[targets.order[i]] =
            widened ? Status::kWidened : value.status;
      }
    }
  });
  return out;
}

}  // namespace npvol
