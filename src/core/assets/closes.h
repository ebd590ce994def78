// Estimates the order in which markets close, from their returns.
//
// If asset j closes a fraction p of a day after asset i, then a fraction p of
// their covariance is between j's return and i's next return. Each asset is
// given the position in the day that best fits these lagged covariances. The
// assets are split into groups wherever the gap between positions is both large
// and statistically significant.
#ifndef NPVOL_CORE_ASSETS_CLOSES_H_
#define NPVOL_CORE_ASSETS_CLOSES_H_

#include "core/base/runtime.h"

namespace npvol {

// For each date and asset, the number of the asset's group. Group 1 closes
// first. The groups are estimated from the dates before `first`, and again
// every 126 dates, always from earlier dates only.
Matrix closing_groups(MatrixView returns, Index first, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_CLOSES_H_
