// The order in which markets close, from their returns.
//
// If j closes a share p of the day after i, that share of their covariance is
// between j's return and i's next. So each asset is given the place in the day
// that best fits the lagged covariances, and the places are split into groups
// wherever the gap is both large and beyond doubt.
#ifndef NPVOL_CORE_ASSETS_CLOSES_H_
#define NPVOL_CORE_ASSETS_CLOSES_H_

#include "core/base/runtime.h"

namespace npvol {

// For each date and asset, its group's number in order of closing, from 1. It
// is found from the dates before `first`, and again every 126 dates from those
// before that one.
Matrix closing_groups(MatrixView returns, Index first, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_CLOSES_H_
