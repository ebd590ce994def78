#include "core/infer/bands.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"

namespace npvol {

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

}  // namespace npvol
