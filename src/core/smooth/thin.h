// The rule for thin data that every smoother of a variance shares.
//
// 1. The bandwidth at a point widens until the window holds `min_points` rows.
// 2. A local slope may move the estimate from the local mean by a factor of at
//    most sqrt(k), where k is the number of rows in the window. A point that
//    reaches this limit is flagged.
//
// With `min_points` at zero neither applies, which gives the papers'
// estimators.
#ifndef NPVOL_CORE_SMOOTH_THIN_H_
#define NPVOL_CORE_SMOOTH_THIN_H_

#include <algorithm>
#include <cmath>

#include "core/base/status.h"
#include "core/base/types.h"

namespace npvol {

// `mass` is the sum of the kernel weights, with K(0) = 1.
inline double trusted_factor(double mass, Index min_points) {
  return std::sqrt(std::max(mass, static_cast<double>(min_points)));
}

// Applies part 2 of the rule. `level` is the local mean, which also becomes the
// estimate where no slope was found.
inline void hold_slope(double level, double mass, Index min_points,
                       double& estimate, Status& status) {
  if (!(level > 0.0)) return;
  const double factor = trusted_factor(mass, min_points);
  if (estimate >= level / factor && estimate <= level * factor) return;
  estimate = std::isnan(estimate)
                 ? level
                 : std::clamp(estimate, level / factor, level * factor);
  status = Status::kFewPoints;
}

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_THIN_H_
