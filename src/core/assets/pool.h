// One ridge regression for all assets, which corrects each one's forecast by
// the terms of news.h. ?vol_pool gives the method.
#ifndef NPVOL_CORE_ASSETS_POOL_H_
#define NPVOL_CORE_ASSETS_POOL_H_

#include "core/assets/news.h"
#include "core/base/runtime.h"

namespace npvol {

// Both matrices are by the date of the forecast.
struct PoolHorizon {
  Reach reach;
  MatrixView ratios;   // The outcome over the forecast.
  MatrixView targets;  // The date on which that is known.
};

struct Pooled {
  Matrix factors;  // On each forecast; NaN where there is nothing to go on.
  // On the last date, what one standard deviation of each term adds to the log
  // of a forecast.
  Vec effects;
};

Pooled pool(const News& news, const PoolHorizon& horizon,
            const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_POOL_H_
