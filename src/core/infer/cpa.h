// The test of conditional predictive ability (Giacomini and White, 2006).
#ifndef NPVOL_CORE_INFER_CPA_H_
#define NPVOL_CORE_INFER_CPA_H_

#include "core/base/types.h"

namespace npvol {

struct Cpa {
  double statistic = kNaN;  // NaN if the test functions are collinear.
  // The share of rows whose predicted loss difference is above zero.
  double share = kNaN;
};

// Row t of `instruments` is known when the forecasts behind difference[t] are
// made. The variance has `lags` Bartlett lags and is taken about zero.
Cpa conditional_predictive_ability(Span difference, MatrixView instruments,
                                   Index lags);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_CPA_H_
