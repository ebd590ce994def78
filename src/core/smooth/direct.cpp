#include "core/smooth/direct.h"

#include <algorithm>
#include <cmath>

namespace npvol {
namespace {

// The nearest group that still has a row, or -1.
Index nearest_group(const Sample& sample, double at, Index left_out) {
  const Vec& x = sample.groups.x;
  if (left_out >= 0 && sample.count[left_out] > 1.0) return left_out;
  const Index right =
      left_out >= 0 ? left_out + 1
                    : std::lower_bound(x.begin(), x.end(), at) - x.begin();
  const Index left = left_out >= 0 ? left_out - 1 : right - 1;
  if (right >= length(x)) return left;
  return left >= 0 && at - x[left] <= x[right] - at ? left : right;
}

// Sums about the nearest observation, in the covariate's units. Its weight is
// the largest, which keeps the local line well conditioned.
struct Sums {
  double count = 0.0;
  double response = 0.0;
  double magnitude = 0.0;
  double first = 0.0;
  double cross = 0.0;
  double second = 0.0;
};

template <typename Weight>
Sums sum_outward(const Sample& sample, bool linear, Index nearest,
                 Index left_out, const Weight& weight) {
  constexpr double kNegligible = 1e-12;
  const Vec& x = sample.groups.x;
  Sums sums;
  const auto add = [&](Index g) {
    if (g == left_out) {
      if (g == nearest) sums.count += sample.count[g] - 1.0;
      return true;
    }
    const double w = weight(x[g]);
    const double s = x[g] - x[nearest];
    sums.count += w * sample.count[g];
    sums.response += w * sample.sum[g];
    sums.magnitude += w * sample.magnitude[g];
    if (linear) {
      sums.first += w * sample.count[g] * s;
      sums.cross += w * sample.sum[g] * s;
      sums.second += w * sample.count[g] * s * s;
    }
    // Go on while all that lies beyond could still show in a sum.
    const double rest = w / kNegligible;
    return rest * sample.total_count > sums.count ||
           rest * sample.total_magnitude > sums.magnitude ||
           (linear && rest * sample.total_count * s * s > sums.second);
  };
  add(nearest);
  Index right = nearest + 1;
  Index left = nearest - 1;
  while (right < length(x) || left >= 0) {
    if (right < length(x)) right = add(right) ? right + 1 : length(x);
    if (left >= 0) left = add(left) ? left - 1 : -1;
  }
  return sums;
}

}  // namespace

LocalValue direct_value(const Sample& sample, const SmoothOptions& options,
                        double at, double h, Index left_out) {
  const Index nearest = nearest_group(sample, at, left_out);
  if (nearest < 0) return {kNaN, 0.0, 0.0, Status::kEmpty};
  const double anchor = sample.groups.x[nearest];
  const double gap = std::abs(anchor - at) / h;
  const auto sum = [&](const auto& weight) {
    return sum_outward(sample, options.linear(), nearest, left_out, weight);
  };

  Sums sums;
  double scale = 1.0;
  if (options.kernel == Kernel::kGaussian) {
    // Weights relative to the nearest, which cannot all underflow.
    scale = kernel_weight(Kernel::kGaussian, gap);
    sums = sum([&](double x) {
      const double product = (x - anchor) * ((x - at) + (anchor - at));
      const double exponent = product > 0.0 ? -0.5 * product / h / h : 0.0;
      // A weight near underflow has too few digits to tilt a line by.
      return exponent > -650.0 ? std::exp(exponent) : 0.0;
    });
  } else if (options.min_points > 0 && gap > 1.0 - kRim) {
    sums = sum([&](double x) {
      return std::abs(x - at) <= h * (1.0 + kRim) ? 1.0 : 0.0;
    });
  } else {
    sums = sum(
        [&](double x) { return kernel_weight(options.kernel, (x - at) / h); });
  }
  if (!(sums.count > 0.0)) return {kNaN, 0.0, 0.0, Status::kEmpty};

  LocalValue value = {sums.response / sums.count, 1.0 / sums.count,
                      sums.count * scale, Status::kOk};
  if (options.linear()) {
    const double centre = sums.first / sums.count;
    const double spread = sums.second - centre * sums.first;
    const double lever = (at - anchor) - centre;
    if (spread > 0.0) {
      value.base += lever * ((sums.cross - centre * sums.response) / spread);
      value.own -= lever * centre / spread;
    } else if (at != anchor) {
      return {kNaN, 0.0, value.mass, Status::kSingular};
    }
  }
  if (nearest != left_out) value.own = 0.0;
  return value;
}

}  // namespace npvol
