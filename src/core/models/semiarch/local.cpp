#include "core/models/semiarch/local.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/smooth/thin.h"

namespace npvol {
namespace {

// Rows count while their weight is above exp(-kCutoff) times the largest.
constexpr double kCutoff = 26.0;

// The rows near a point. `u` is in bandwidths from their weighted centre.
struct Nearby {
  Index first = 0;
  Vec weight;
  Vec u;
  Span y;
  Span offset;
  double centre = 0.0;
  double spread = 0.0;  // The weighted variance of u.
  double mass = 0.0;
  double scale = 1.0;  // The weights times this are the kernel's.
  mutable Vec scratch;
};

Nearby make_window(const SemiarchData& data, Span offset, double at, double h,
                   Index left_out) {
  const Vec& z = data.z;
  const auto row = [&](double value) {
    return std::lower_bound(z.begin(), z.end(), value) - z.begin();
  };
  Index nearest = -1;
  const Index right = left_out >= 0 ? left_out : row(at);
  for (Index i = std::max<Index>(right - 1, 0);
       i < std::min(right + 2, data.size()); ++i) {
    if (i == left_out) continue;
    if (nearest < 0 || std::abs(z[i] - at) < std::abs(z[nearest] - at))
      nearest = i;
  }
  const double gap = std::abs(z[nearest] - at);
  const double reach = std::hypot(gap, h * std::sqrt(2.0 * kCutoff));
  Nearby w;
  w.first = std::min(row(at - reach), nearest);
  const Index count = std::max(row(at + reach), nearest + 1) - w.first;
  w.y = Span(data.y).slice(w.first, count);
  w.offset = offset.slice(w.first, count);
  w.u.resize(count);
  w.weight.resize(count);
  const double inverse = std::min(1.0 / h, 1e150);
  const double near = (z[nearest] - at) * inverse;
  for (Index i = 0; i < count; ++i) {
    w.u[i] = (z[w.first + i] - z[nearest]) * inverse;
    w.weight[i] = std::min(-0.5 * w.u[i] * (w.u[i] + 2.0 * near), 0.0);
  }
  exp_in_place(w.weight.data(), count);
  if (left_out >= w.first && left_out < w.first + count)
    w.weight[left_out - w.first] = 0.0;
  w.mass = mean(w.weight) * static_cast<double>(count);
  const double shift = dot(w.weight, w.u) / w.mass;
  w.scratch.resize(count);
  for (Index i = 0; i < count; ++i) {
    w.u[i] -= shift;
    w.scratch[i] = w.u[i] * w.u[i];
  }
  w.spread = dot(w.weight, w.scratch) / w.mass;
  w.centre = near + shift;
  w.scale = std::exp(-0.5 * near * near);
  return w;
}

// A symmetric 2 by 2 matrix, in the intercept a and the slope b.
struct Square {
  double aa = 0.0;
  double ab = 0.0;
  double bb = 0.0;
  double determinant() const { return aa * bb - ab * ab; }
};

struct State {
  double a = 0.0;
  double b = 0.0;
  double loss = kNaN;  // Found only where a step must be checked.
  double slope_a = 0.0;
  double slope_b = 0.0;
  Square hessian;
  Square expected;
};

// Puts the local curve at each row in the window's scratch.
NPVOL_CLONES void find_curve(const Nearby& w, const State& s) {
  const Pack cap = Pack{} + 200.0;
  const Index n = length(w.u);
  for (Index i = 0; i < n; i += kLanes) {
    Pack m = {};
    load(m, &w.u[i], n - i, 0.0);
    m = s.a + s.b * m;
    m = m < cap ? (m > -cap ? m : -cap) : cap;
    store(&w.scratch[i], m, n - i);
  }
  exp_in_place(w.scratch.data(), n);
}

// The next two take the curve from the scratch.
NPVOL_CLONES double find_loss(const Nearby& w) {
  Pack sum = {};
  const Index n = length(w.u);
  for (Index i = 0; i < n; i += kLanes) {
    Pack weight = {};
    Pack y = {};
    Pack m = {};
    Pack v = {};
    load(weight, &w.weight[i], n - i, 0.0);
    load(y, w.y.begin() + i, n - i, 0.0);
    load(m, &w.scratch[i], n - i, 0.0);
    load(v, w.offset.begin() + i, n - i, 1.0);
    v += m;
    y /= v;
    take_log(v);
    sum += weight * (y + v);
  }
  return total(sum);
}

NPVOL_CLONES void find_derivatives(const Nearby& w, State& s) {
  Pack sums[8] = {};
  const Index n = length(w.u);
  for (Index i = 0; i < n; i += kLanes) {
    Pack weight = {};
    Pack u = {};
    Pack y = {};
    Pack m = {};
    Pack v = {};
    load(weight, &w.weight[i], n - i, 0.0);
    load(u, &w.u[i], n - i, 0.0);
    load(y, w.y.begin() + i, n - i, 0.0);
    load(m, &w.scratch[i], n - i, 0.0);
    load(v, w.offset.begin() + i, n - i, 1.0);
    const Pack inverse = 1.0 / (v + m);
    const Pack ratio = y * inverse;
    const Pack share = m * inverse;
    const Pack slope = weight * share * (1.0 - ratio);
    const Pack expected = weight * share * share;
    const Pack second = slope + expected * (ratio + ratio - 1.0);
    sums[0] += slope;
    sums[1] += slope * u;
    sums[2] += second;
    sums[3] += second * u;
    sums[4] += second * u * u;
    sums[5] += expected;
    sums[6] += expected * u;
    sums[7] += expected * u * u;
  }
  s.slope_a = total(sums[0]);
  s.slope_b = total(sums[1]);
  s.hessian = {total(sums[2]), total(sums[3]), total(sums[4])};
  s.expected = {total(sums[5]), total(sums[6]), total(sums[7])};
}

// The step of the parameters that are free: by the Hessian where that is
// positive definite, and by the expected curvature elsewhere.
std::pair<double, double> newton_step(const State& s, bool free_a,
                                      bool free_b) {
  for (const Square& c : {s.hessian, s.expected}) {
    if (free_a && free_b) {
      if (!(c.aa > 0.0 && c.determinant() > 1e-13 * c.aa * c.bb)) continue;
      return {(c.ab * s.slope_b - c.bb * s.slope_a) / c.determinant(),
              (c.ab * s.slope_a - c.aa * s.slope_b) / c.determinant()};
    }
    if (free_a && c.aa > 0.0) return {-s.slope_a / c.aa, 0.0};
    if (free_b && c.bb > 0.0) return {0.0, -s.slope_b / c.bb};
  }
  return {free_a && s.expected.aa > 0.0 ? -s.slope_a / s.expected.aa : 0.0,
          0.0};
}

// Newton's method from a flat curve, with bounded steps, each halved until the
// loss falls. A short step that is under half of the last one is taken on
// trust. One shorter than `tolerance` is the last, and leaves an error of about
// its square.
bool minimise(const Nearby& w, double most_slope, double tolerance, State& s) {
  constexpr double kLongestStep = 2.0;
  // Under a wide bandwidth the rows span only a part of one.
  const double span = std::min(1.0, 2.0 * std::sqrt(w.spread));
  const double least = std::log(kLeastNews);
  w.scratch.assign(w.u.size(), std::exp(std::min(s.a, 200.0)));
  double last_size = kInf;
  for (int iteration = 0; iteration < 200; ++iteration) {
    find_derivatives(w, s);
    const auto stops_a = [&](double move) {
      return s.a <= least && move < 0.0;
    };
    const auto stops_b = [&](double move) {
      return std::abs(s.b) >= most_slope && move * s.b >= 0.0;
    };
    bool free_a = !stops_a(-s.slope_a);
    bool free_b = !stops_b(-s.slope_b);
    auto step = newton_step(s, free_a, free_b);
    if (free_a && free_b && (stops_a(step.first) || stops_b(step.second))) {
      (stops_a(step.first) ? free_a : free_b) = false;
      step = newton_step(s, free_a, free_b);
    }
    const double size =
        std::max(std::abs(step.first), span * std::abs(step.second));
    const bool trusted = size < std::min(1.0, 0.5 * last_size);
    last_size = size;
    if (!trusted && std::isnan(s.loss)) s.loss = find_loss(w);
    double share = std::min(1.0, kLongestStep / size);
    for (int halvings = 0;; ++halvings, share *= 0.5) {
      State next = s;
      next.a = std::max(s.a + share * step.first, least);
      next.b = std::clamp(s.b + share * step.second, -most_slope, most_slope);
      if (size < tolerance) {
        s = next;
        return true;
      }
      if (halvings == 30) return false;
      find_curve(w, next);
      next.loss = trusted ? kNaN : find_loss(w);
      if (trusted ||
          next.loss <= s.loss + 1e-14 * (std::abs(s.loss) + w.mass)) {
        s = next;
        break;
      }
    }
  }
  return false;
}

// (along_a, along_b) is the inverse Hessian times the gradient of m.
double news_variance(const SemiarchData& data, const Nearby& w, const State& s,
                     double along_a, double along_b,
                     const Matrix& pi_covariance) {
  Vec per_pi(data.x.cols(), 0.0);
  double variance = 0.0;
  for (Index i = 0; i < length(w.u); ++i) {
    const double m = std::exp(std::clamp(s.a + s.b * w.u[i], -200.0, 200.0));
    const double v = m + w.offset[i];
    const double pull = w.weight[i] * (along_a + along_b * w.u[i]) * m / v;
    variance += std::pow(pull * (1.0 - w.y[i] / v), 2);
    for (Index j = 0; j < data.x.cols(); ++j) {
      per_pi[j] += pull * (2.0 * w.y[i] / v - 1.0) / v * data.x(w.first + i, j);
    }
  }
  return variance + dot(per_pi, multiply(pi_covariance, per_pi));
}

}  // namespace

LocalLikelihood::LocalLikelihood(const SemiarchData& data, Span pi,
                                 NewsSmoother how)
    : data_(data),
      offset_(multiply(data.x, pi)),
      how_(how),
      sd_(std::sqrt(variance_of(data.z))),
      most_news_(std::max(*std::max_element(data.y.begin(), data.y.end()),
                          kLeastNews)) {}

// A row that is left out lies at the point itself.
double LocalLikelihood::bandwidth_at(double at, Index left_out) const {
  const Vec& z = data_.z;
  const Index wanted = how_.min_points + (left_out >= 0 ? 1 : 0);
  Index right = std::lower_bound(z.begin(), z.end(), at) - z.begin();
  Index left = right - 1;
  double reach = 0.0;
  for (Index k = 0; k < std::min(wanted, length(z)); ++k) {
    const bool leftward =
        right == length(z) || (left >= 0 && at - z[left] < z[right] - at);
    reach = leftward ? at - z[left--] : z[right++] - at;
  }
  return std::max(how_.h, reach);
}

// Per bandwidth. m may change by a factor of exp(5) within one, or within a
// fifth of a standard deviation if that is shorter.
double LocalLikelihood::most_slope(double h) const {
  return how_.linear && sd_ > 0.0 ? 5.0 * std::max(1.0, 5.0 * h / sd_) : 0.0;
}

NewsValue LocalLikelihood::solve(double at, Index left_out,
                                 const Matrix* pi_covariance) const {
  return solve_within(2e-5, at, left_out, pi_covariance);
}

std::pair<double, Status> LocalLikelihood::value(double at) const {
  const NewsValue found = solve_within(5e-4, at, -1, nullptr);
  return {found.m, found.status};
}

NewsValue LocalLikelihood::solve_within(double tolerance, double at,
                                        Index left_out,
                                        const Matrix* pi_covariance) const {
  const double h = bandwidth_at(at, left_out);
  const double steepest = most_slope(h);
  const Nearby w = make_window(data_, offset_, at, h, left_out);
  const double level = dot(w.weight, w.y);
  const double excess = level - dot(w.weight, w.offset);
  // One lone value of z says nothing of the slope.
  const bool sloped = w.spread * steepest * steepest > 1e-7;
  State s;
  s.a = std::log(std::max({excess / w.mass, 0.1 * level / w.mass, kLeastNews}));
  const bool converged = minimise(w, sloped ? steepest : 0.0, tolerance, s);

  NewsValue value;
  const double free_m = std::exp(sloped ? s.a - s.b * w.centre : s.a);
  value.m = std::clamp(free_m, kLeastNews, most_news_);
  const bool floored = s.a <= std::log(kLeastNews);
  const bool held = sloped && std::abs(s.b) >= steepest;
  const bool guessed =
      steepest > 0.0 && !sloped && std::abs(w.centre) * steepest > 1e-3;
  if (floored || held || guessed || value.m != free_m)
    value.status = Status::kBoundary;
  if (!converged && value.status == Status::kOk)
    value.status = Status::kNotConverged;
  if (how_.linear && how_.min_points > 0) {
    const double rest = (level - excess) / w.mass;
    double whole = value.m + rest;
    Status held_back = Status::kOk;
    hold_slope(level / w.mass, w.mass * w.scale, how_.min_points, whole,
               held_back);
    const double m = std::clamp(whole - rest, kLeastNews, most_news_);
    if (held_back != Status::kOk && m != value.m)
      return {m, 0.0, kNaN, held_back};
  }
  if (floored || value.m != free_m) return value;

  const Square& c = s.hessian;
  const bool both = sloped && !held;
  const double along_a =
      value.m *
      (both ? (c.bb + c.ab * w.centre) / c.determinant() : 1.0 / c.aa);
  const double along_b =
      both ? -value.m * (c.ab + c.aa * w.centre) / c.determinant() : 0.0;
  value.leverage = value.m * (along_a - along_b * w.centre);
  if (pi_covariance != nullptr && value.status == Status::kOk) {
    value.variance =
        news_variance(data_, w, s, along_a, along_b, *pi_covariance);
    // Among so few rows the residuals understate the error, or vanish.
    if (w.mass < 5.0) {
      value.variance = kNaN;
      value.status = Status::kFewPoints;
    }
  }
  if (h > how_.h && value.status == Status::kOk)
    value.status = Status::kWidened;
  return value;
}

}  // namespace npvol
