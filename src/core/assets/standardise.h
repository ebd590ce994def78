// Here a matrix has a row for each date of a shared calendar and a column for
// each asset, with NaN where the asset has no value.
#ifndef NPVOL_CORE_ASSETS_STANDARDISE_H_
#define NPVOL_CORE_ASSETS_STANDARDISE_H_

#include "core/base/types.h"

namespace npvol {

// Divides each return by the square root of its forecast variance, and clips
// the result to [-limit, limit]. If a return has no forecast, or `variances` is
// empty, an exponential mean of the earlier squared returns is used instead.
// The first ten returns then give NaN.
Matrix standardise(MatrixView returns, MatrixView variances, double limit);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_STANDARDISE_H_
