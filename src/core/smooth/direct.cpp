#include "core/smooth/direct.h"

#include <algorithm>
#include <cmath>

#include "core/base/simd.h"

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

// The kernel about a point. Gaussian weights are relative to that of the
// nearest observation, the `anchor`, so that they cannot all underflow.
struct Weights {
  NPVOL_INLINE void take(Pack& x) const {
    if (kernel == Kernel::kGaussian) {
      const Pack product = (x - anchor) * ((x - at) + (anchor - at));
      const Pack exponent = reinterpret_cast<Pack>(
          reinterpret_cast<Bits>(-0.5 * product / h / h) &
          reinterpret_cast<Bits>(product > 0.0));
      x = exponent;
      take_exp(x);
      // A weight near underflow has too few digits to tilt a line by.
      x = reinterpret_cast<Pack>(reinterpret_cast<Bits>(x) &
                                 reinterpret_cast<Bits>(exponent > -650.0));
      return;
    }
    for (Index lane = 0; lane < kLanes; ++lane) {
      const double u = (x[lane] - at) / h;
      x[lane] = on_rim ? static_cast<double>(std::abs(u) <= 1.0 + kRim)
                       : kernel_weight(kernel, u);
    }
  }

  Kernel kernel;
  double at;
  double h;
  double anchor;
  bool on_rim;  // Even the nearest observation is; see kRim.
};

// Adds up to four groups from `first` on. Returns whether all that lies beyond
// the one in the lane `outer` could still show in a sum.
NPVOL_INLINE bool add_groups(const Sample& sample, const Weights& weights,
                             bool linear, Index first, Index count, Index outer,
                             Sums& sums) {
  constexpr double kNegligible = 1e-12;
  Pack w = {};
  Pack rows = {};
  Pack responses = {};
  Pack magnitudes = {};
  load(w, &sample.groups.x[first], count, weights.anchor);
  load(rows, &sample.count[first], count, 0.0);
  load(responses, &sample.sum[first], count, 0.0);
  load(magnitudes, &sample.magnitude[first], count, 0.0);
  const Pack s = w - weights.anchor;
  weights.take(w);
  sums.count += total(w * rows);
  sums.response += total(w * responses);
  sums.magnitude += total(w * magnitudes);
  if (linear) {
    sums.first += total(w * rows * s);
    sums.cross += total(w * responses * s);
    sums.second += total(w * rows * s * s);
  }
  const double rest = w[outer] / kNegligible;
  return rest * sample.total_count > sums.count ||
         rest * sample.total_magnitude > sums.magnitude ||
         (linear &&
          rest * sample.total_count * s[outer] * s[outer] > sums.second);
}

// The group left out, if any, is the nearest or is beside it.
NPVOL_CLONES Sums sum_outward(const Sample& sample, const Weights& weights,
                              bool linear, Index nearest, Index left_out) {
  const Index n = sample.groups.size();
  Sums sums;
  if (nearest == left_out) {
    sums.count = sample.count[nearest] - 1.0;
  } else {
    add_groups(sample, weights, linear, nearest, 1, 0, sums);
  }
  const Index other = left_out >= 0 ? left_out : nearest;
  Index right = std::max(nearest, other) + 1;
  Index left = std::min(nearest, other);
  while (right < n || left > 0) {
    if (right < n) {
      const bool more = add_groups(sample, weights, linear, right, n - right,
                                   kLanes - 1, sums);
      right = more ? right + kLanes : n;
    }
    if (left > 0) {
      const Index first = std::max<Index>(left - kLanes, 0);
      const bool more =
          add_groups(sample, weights, linear, first, left - first, 0, sums);
      left = more ? first : 0;
    }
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
  const bool on_rim = options.min_points > 0 && gap > 1.0 - kRim;
  const Sums sums = sum_outward(sample, {options.kernel, at, h, anchor, on_rim},
                                options.linear(), nearest, left_out);
  const double scale = options.kernel == Kernel::kGaussian
                           ? kernel_weight(Kernel::kGaussian, gap)
                           : 1.0;
  if (!(sums.count > 0.0)) return {kNaN, 0.0, 0.0, Status::kEmpty};

  LocalValue value = {sums.response / sums.count, 1.0 / sums.count,
                      sums.count * scale, Status::kOk};
  if (options.linear()) {
    const double centre = sums.first / sums.count;
    const double spread = sums.second - centre * sums.first;
    const double lever = (at - anchor) - centre;
    if (spread > 0.0) {
      value.base += lever * ((sums.cross - centre * sums.response) / spread);
      value.self_weight -= lever * centre / spread;
    } else if (at != anchor) {
      return {kNaN, 0.0, value.mass, Status::kSingular};
    }
  }
  if (nearest != left_out) value.self_weight = 0.0;
  return value;
}

}  // namespace npvol
