// The rule that keeps a forecast from falling after a large move.
#ifndef NPVOL_CORE_BASE_SHOCK_H_
#define NPVOL_CORE_BASE_SHOCK_H_

#include <algorithm>
#include <cmath>

namespace npvol {

// The lower bound on a forecast `steps` ahead, as a multiple of the same
// forecast made the day before. `surprise` is the day's outcome divided by its
// forecast, so it is 9 for a move of three standard deviations. The bound is
// zero if the move was not large.
inline double least_growth(double surprise, double steps) {
  constexpr double kLarge = 2.5 * 2.5;
  if (!(surprise > kLarge)) return 0.0;
  return 1.0 + 0.01 * std::min(surprise, 50.0) / std::sqrt(steps);
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_SHOCK_H_
