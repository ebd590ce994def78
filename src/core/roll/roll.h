// Whole backtests of the models whose refits are worth a thread. Each gives
// what fitting and forecasting on every window in turn would.
#ifndef NPVOL_CORE_ROLL_ROLL_H_
#define NPVOL_CORE_ROLL_ROLL_H_

#include "core/base/windows.h"

namespace npvol {

struct Race {
  Span y;
  MatrixView x;
  std::vector<BacktestWindow> windows;
  std::vector<Index> steps;  // Ascending.
  Runtime runtime;
};

enum class GarchMean { kSample, kEstimate, kZero };

Rolled roll_garch(const Race& race, bool asymmetric, bool has_beta,
                  GarchMean kind, bool positive);

// Needs at least ten rows beyond the covariates' number at the furthest step.
Rolled roll_semiarch(const Race& race, double h, bool linear);

// `sides` has a column for each range of lambda to search. It tracks lambda and
// phi.
Rolled roll_nonneg(const Race& race, MatrixView sides, bool absolute);

}  // namespace npvol

#endif  // NPVOL_CORE_ROLL_ROLL_H_
