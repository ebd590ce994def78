#include "core/infer/bands.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"

namespace npvol {
namespace {

// The root mean square of the values that are above zero.
double upper_spread(const Vec& values) {
  const double squares =
      sum_of(values, [](double v) { return v > 0.0 ? v * v : 0.0; });
  const double count =
      sum_of(values, [](double v) { return v > 0.0 ? 1.0 : 0.0; });
  return std::sqrt(squares / std::max(count, 1.0));
}

// How many times those spreads hold the share `level` of whole draws. Outer
// quantiles in their place would rest on the very draws that they are to hold.
double widening(const Deviations& errors, const Vec& below, const Vec& above,
                double level) {
  Vec worst(errors.draws(), 0.0);
  for (Index draw = 0; draw < errors.draws(); ++draw) {
    for (Index i = 0; i < errors.points(); ++i) {
      const double error = errors.get(i, draw);
      const double size = error < 0.0 ? -error / below[i] : error / above[i];
      if (size > worst[draw] && size < kInf) worst[draw] = size;
    }
  }
  return order_quantile(worst, level);
}

}  // namespace

Band make_band(const Deviations& deviations, Index curves, double level,
               bool simultaneous, const Runtime& runtime) {
  const Index points = deviations.points();
  Band band = {Vec(points, kNaN), Vec(points, kNaN)};
  parallel_blocks(points, 64, runtime, [&](Index first, Index last) {
    Vec sizes;
    for (Index i = first; i < last; ++i) {
      sizes.clear();
      for (Index b = 0; b < deviations.draws(); ++b) {
        if (!std::isnan(deviations.get(i, b)))
          sizes.push_back(std::abs(deviations.get(i, b)));
      }
      if (sizes.empty()) continue;
      band.se[i] = std::sqrt(mean_square(sizes));
      if (!simultaneous) band.half_width[i] = order_quantile(sizes, level);
    }
  });
  if (!simultaneous) return band;

  const Index run = points / curves;
  parallel_for(curves, runtime, [&](Index curve) {
    const Index first = curve * run;
    Vec largest;
    for (Index b = 0; b < deviations.draws(); ++b) {
      double worst = -1.0;
      for (Index i = first; i < first + run; ++i) {
        const double size = std::abs(deviations.get(i, b)) / band.se[i];
        if (size > worst) worst = size;
      }
      if (worst >= 0.0) largest.push_back(worst);
    }
    const double critical =
        largest.empty() ? 0.0 : order_quantile(largest, level);
    for (Index i = first; i < first + run; ++i)
      band.half_width[i] = critical * band.se[i];
  });
  return band;
}

SkewedBand make_skewed_band(const Deviations& deviations, double level,
                            bool simultaneous, const Runtime& runtime) {
  const Vec none(deviations.points(), kNaN);
  SkewedBand band = {none, none, none};
  Vec low_spread = none;
  Vec high_spread = none;
  parallel_for(deviations.points(), runtime, [&](Index point) {
    Vec values;
    for (Index draw = 0; draw < deviations.draws(); ++draw) {
      if (std::isfinite(deviations.get(point, draw)))
        values.push_back(deviations.get(point, draw));
    }
    if (values.empty()) return;
    band.se[point] = std::sqrt(mean_square(values));
    const double share = 0.5 * (1.0 + level);
    band.above[point] = std::max(order_quantile(values, share), 0.0);
    high_spread[point] = upper_spread(values);
    values = times(std::move(values), -1.0);
    low_spread[point] = upper_spread(values);
    band.below[point] = std::max(order_quantile(values, share), 0.0);
  });
  if (!simultaneous) return band;

  const double factor = widening(deviations, low_spread, high_spread, level);
  for (Index i = 0; i < deviations.points(); ++i) {
    band.above[i] = std::max(band.above[i], factor * high_spread[i]);
    band.below[i] = std::max(band.below[i], factor * low_spread[i]);
  }
  return band;
}

}  // namespace npvol
