// One ridge regression for all assets, which corrects each one's forecast by
// the terms of news.h. ?vol_pool gives the method.
#ifndef NPVOL_CORE_ASSETS_POOL_H_
#define NPVOL_CORE_ASSETS_POOL_H_

#include "core/assets/news.h"
#include "core/base/runtime.h"

namespace npvol {

// Both matrices have a row for each origin and a column for each asset.
struct PoolHorizon {
  Reach reach;
  MatrixView ratios;   // The outcome over the forecast.
  MatrixView targets;  // The date on which the outcome is known.
};

struct Pooled {
  // The multiplier of each forecast, or NaN where none can be estimated.
  Matrix factors;
  // On the last date, what one standard deviation of each term adds to the log
  // of a forecast.
  Vec effects;
};

Pooled pool(const News& news, const PoolHorizon& horizon,
            const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_POOL_H_
