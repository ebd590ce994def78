#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/smooth/positive.h"

namespace npvol {
namespace {

// The exponential may change by a factor of exp(kMostSlope) over one weighted
// standard deviation of the offsets.
constexpr double kMostSlope = 10.0;

// The total, mean and covariance of the offsets under some weights.
struct Moments {
  // Of one offset, from the weighted sums of its powers about a `centre`.
  Moments(const std::array<double, 3>& sums, double centre)
      : mass(sums[0]),
        mean(1, centre + sums[1] / mass),
        covariance(1, 1, (sums[2] - sums[1] * (sums[1] / mass)) / mass) {}

  Moments(MatrixView u, const Vec& weight)
      : mean(u.cols(), 0.0), covariance(u.cols(), u.cols()) {
    mass = sum_of(weight, [](double w) { return w; });
    Vec moment(u.rows());
    for (Index j = 0; j < u.cols(); ++j) {
      mean[j] = dot(weight, u.col(j)) / mass;
      std::fill(moment.begin(), moment.end(), -mean[j]);
      add_multiple(u.col(j), 1.0, moment.data());
      multiply_each(weight, moment, moment.data());
      // The moments add to zero but for rounding, which this takes out.
      const double rest = sum_of(moment, [](double w) { return w; });
      for (Index k = 0; k <= j; ++k)
        covariance(j, k) = covariance(k, j) =
            (dot(moment, u.col(k)) - rest * mean[k]) / mass;
    }
  }
  double mass = 0.0;
  Vec mean;
  Matrix covariance;
};

// For a slope b the best level is cross.mass / square.mass, and the squared
// error falls as `gain` rises.
struct Profile {
  Vec curve;
  Moments cross;
  Moments square;
  double shift;
  double gain() const {
    return 2.0 * std::log(cross.mass) - std::log(square.mass);
  }
};

Profile profile(const Neighbourhood& rows, const Vec& slope) {
  Vec curve = multiply(rows.offsets(), slope);
  const double shift = *std::max_element(curve.begin(), curve.end());
  for (double& value : curve) value -= shift;
  exp_in_place(curve.data(), rows.size());
  Vec cross(rows.size());
  Vec square(rows.size());
  for (Index i = 0; i < rows.size(); ++i) {
    cross[i] = rows.kernel[i] * rows.sum[i] * curve[i];
    square[i] = rows.kernel[i] * rows.count[i] * curve[i] * curve[i];
  }
  return {curve, {rows.offsets(), cross}, {rows.offsets(), square}, shift};
}

double length_in(const Matrix& metric, const Vec& v) {
  return std::sqrt(dot(v, multiply(metric, v)));
}

// Newton's step where the gain is concave, and the Gauss-Newton step elsewhere.
std::optional<Vec> ascent(const Profile& p) {
  const Index d = length(p.cross.mean);
  Matrix second(d, d);
  Vec pull(d);
  for (Index j = 0; j < d; ++j) {
    pull[j] = p.cross.mean[j] - p.square.mean[j];
    for (Index k = 0; k < d; ++k)
      second(j, k) = 2.0 * p.square.covariance(j, k) - p.cross.covariance(j, k);
  }
  std::optional<Matrix> inverse = invert_positive(second);
  if (!inverse) inverse = invert_positive(p.square.covariance);
  if (!inverse) return std::nullopt;
  return multiply(*inverse, pull);
}

// For a slope b the best level is the weighted mean of y exp(-b' u), and the
// loss is the log of that level at the rows' own centre. It is convex in b.
struct Detrended {
  Moments moments;
  double loss;
};

// The sums of w, w d and w d^2, where d = u - centre and w is the `product` of
// weight and response times exp(shift - slope u).
NPVOL_CLONES std::array<double, 3> detrended_sums(Span u, Span product,
                                                  double centre, double slope,
                                                  double shift) {
  Pack sums[3] = {};
  for (Index i = 0; i < u.size(); i += kLanes) {
    Pack offset = {};
    Pack weight = {};
    load(offset, u.begin() + i, u.size() - i, centre);
    load(weight, product.begin() + i, u.size() - i, 0.0);
    if (slope != 0.0) {
      Pack factor = shift - slope * offset;
      take_exp(factor);
      weight *= factor;
    }
    offset -= centre;
    sums[0] += weight;
    sums[1] += weight * offset;
    sums[2] += weight * offset * offset;
  }
  return {total(sums[0]), total(sums[1]), total(sums[2])};
}

// The rows of a log-linear fit, with what no slope changes.
class LogLinearRows {
 public:
  LogLinearRows(const Neighbourhood& rows, const Moments& design)
      : rows_(rows), design_(design), product_(rows.size()) {
    multiply_each(rows.kernel, rows.sum, product_.data());
    if (rows.dimension == 1) ends_ = {least_of(rows.u), greatest_of(rows.u)};
  }

  Detrended detrend(const Vec& slope) const {
    if (rows_.dimension == 1) {
      const double shift = std::min(slope[0] * ends_[0], slope[0] * ends_[1]);
      const double centre = design_.mean[0];
      return with_loss(
          {detrended_sums(rows_.u, product_, centre, slope[0], shift), centre},
          slope, shift);
    }
    const Vec trend = multiply(rows_.offsets(), slope);
    const double shift = least_of(trend);
    Vec weight(rows_.size(), shift);
    add_multiple(trend, -1.0, weight.data());
    exp_in_place(weight.data(), rows_.size());
    multiply_each(weight, product_, weight.data());
    return with_loss({rows_.offsets(), weight}, slope, shift);
  }

 private:
  Detrended with_loss(Moments moments, const Vec& slope, double shift) const {
    const double loss =
        std::log(moments.mass) - shift + dot(slope, design_.mean);
    return {std::move(moments), loss};
  }

  const Neighbourhood& rows_;
  const Moments& design_;
  Vec product_;
  std::array<double, 2> ends_ = {};
};

bool is_centred(const Neighbourhood& rows) {
  return std::all_of(rows.u.begin(), rows.u.end(),
                     [](double u) { return u == 0.0; });
}

}  // namespace

ExponentialFit fit_exponential(const Neighbourhood& rows) {
  Vec slope(rows.dimension, 0.0);
  Profile current = profile(rows, slope);
  const double flat = current.cross.mass / current.square.mass;
  if (!(flat > 0.0) || is_centred(rows))
    return {flat, current.curve, Status::kOk};
  const Matrix metric = current.square.covariance;
  if (!invert_positive(metric)) return {kNaN, current.curve, Status::kSingular};

  Status status = Status::kBoundary;
  for (int iteration = 0;
       iteration < 200 && length_in(metric, slope) < kMostSlope; ++iteration) {
    const std::optional<Vec> step = ascent(current);
    if (!step) break;
    const double size = length_in(metric, *step);
    const Vec start = slope;
    double share = std::min(1.0, 0.5 / size);
    for (int halvings = 0; halvings < 40; ++halvings, share *= 0.5) {
      for (Index j = 0; j < rows.dimension; ++j)
        slope[j] = start[j] + share * (*step)[j];
      Profile next = profile(rows, slope);
      if (!(next.gain() >= current.gain() - 1e-13) && halvings < 39) continue;
      current = next;
      break;
    }
    if (size < 1e-6) {
      status = Status::kOk;
      break;
    }
  }
  const double value =
      current.cross.mass / current.square.mass * std::exp(-current.shift);
  if (!std::isfinite(value)) return {kNaN, current.curve, Status::kSingular};
  return {value, current.curve, status};
}

ExponentialFit fit_log_linear(const Neighbourhood& rows, Vec& slope) {
  Vec weight(rows.size());
  multiply_each(rows.kernel, rows.count, weight.data());
  const Moments design(rows.offsets(), weight);
  const double flat = dot(rows.kernel, rows.sum) / design.mass;
  if (!(flat > 0.0) || is_centred(rows)) return {flat, {}, Status::kOk};
  if (!invert_positive(design.covariance)) return {kNaN, {}, Status::kSingular};
  if (!(length_in(design.covariance, slope) < 2.0))
    slope.assign(rows.dimension, 0.0);

  const LogLinearRows prepared(rows, design);
  Detrended current = prepared.detrend(slope);
  Status status = Status::kBoundary;
  // What the last step, which is not evaluated, takes off the loss.
  double gain = 0.0;
  for (int iteration = 0;
       iteration < 200 && length_in(design.covariance, slope) < kMostSlope;
       ++iteration) {
    std::optional<Matrix> inverse = invert_positive(current.moments.covariance);
    if (!inverse) inverse = invert_positive(design.covariance);
    Vec pull = current.moments.mean;
    for (Index j = 0; j < rows.dimension; ++j) pull[j] -= design.mean[j];
    const Vec step = multiply(inverse.value_or(design.covariance), pull);
    const double size = length_in(design.covariance, step);
    const Vec start = slope;
    // A step this short leaves an error of about its square.
    if (size < 1e-4) {
      for (Index j = 0; j < rows.dimension; ++j) slope[j] += step[j];
      gain = 0.5 * dot(pull, step);
      status = Status::kOk;
      break;
    }
    double share = std::min(1.0, 1.0 / size);
    for (int halvings = 0; halvings < 40; ++halvings, share *= 0.5) {
      for (Index j = 0; j < rows.dimension; ++j)
        slope[j] = start[j] + share * step[j];
      Detrended next = prepared.detrend(slope);
      if (!(next.loss <= current.loss + 1e-13) && halvings < 39) continue;
      current = std::move(next);
      break;
    }
  }
  const double value =
      std::exp(current.loss - gain - dot(slope, design.mean)) / design.mass;
  if (!(value > 0.0 && value < kInf)) return {kNaN, {}, Status::kSingular};
  return {value, {}, status};
}

}  // namespace npvol
