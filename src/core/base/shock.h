// The rule that keeps a forecast from falling after a large move.
#ifndef NPVOL_CORE_BASE_SHOCK_H_
#define NPVOL_CORE_BASE_SHOCK_H_

#include <algorithm>
#include <cmath>

namespace npvol {

// The least that a forecast `steps` ahead may be, over the same forecast of the
// day before. `surprise` is the day's outcome over its forecast, so 9 for a
// move of three standard deviations. Zero if the move was not large.
inline double least_growth(double surprise, double steps) {
  constexpr double kLarge = 2.5 * 2.5;
  if (!(surprise > kLarge)) return 0.0;
  return 1.0 + 0.01 * std::min(surprise, 50.0) / std::sqrt(steps);
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_SHOCK_H_
