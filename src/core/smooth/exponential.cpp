#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/smooth/positive.h"

namespace npvol {
namespace {

// The exponential may change by a factor of exp(kMostSlope) over one weighted
// standard deviation of the offsets.
constexpr double kMostSlope = 10.0;

// The total, mean and covariance of the offsets under some weights.
struct Moments {
  Moments(MatrixView u, const Vec& weight)
      : mean(u.cols(), 0.0), covariance(u.cols(), u.cols()) {
    for (const double w : weight) mass += w;
    for (Index j = 0; j < u.cols(); ++j) {
      double sum = 0.0;
      for (Index i = 0; i < u.rows(); ++i) sum += weight[i] * u(i, j);
      mean[j] = sum / mass;
      for (Index k = 0; k <= j; ++k) {
        sum = 0.0;
        for (Index i = 0; i < u.rows(); ++i)
          sum += weight[i] * (u(i, j) - mean[j]) * (u(i, k) - mean[k]);
        covariance(j, k) = covariance(k, j) = sum / mass;
      }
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
  const Vec image = multiply(metric, v);
  double square = 0.0;
  for (Index j = 0; j < length(v); ++j) square += v[j] * image[j];
  return std::sqrt(square);
}

// Newton's step where the gain is concave, and the Gauss-Newton step elsewhere.
std::optional<Vec> ascent(const Profile& p) {
  const Index d = length(p.cross.mean);
  Matrix bend(d, d);
  Vec pull(d);
  for (Index j = 0; j < d; ++j) {
    pull[j] = p.cross.mean[j] - p.square.mean[j];
    for (Index k = 0; k < d; ++k)
      bend(j, k) = 2.0 * p.square.covariance(j, k) - p.cross.covariance(j, k);
  }
  std::optional<Matrix> inverse = invert_positive(bend);
  if (!inverse) inverse = invert_positive(p.square.covariance);
  if (!inverse) return std::nullopt;
  return multiply(*inverse, pull);
}

}  // namespace

ExponentialFit fit_exponential(const Neighbourhood& rows) {
  Vec slope(rows.dimension, 0.0);
  Profile current = profile(rows, slope);
  const double flat = current.cross.mass / current.square.mass;
  const bool centred = std::all_of(rows.u.begin(), rows.u.end(),
                                   [](double u) { return u == 0.0; });
  if (!(flat > 0.0) || centred) return {flat, current.curve, Status::kOk};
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

}  // namespace npvol
