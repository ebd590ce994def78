// The variance of each row, by which the efficient estimate of pi is weighted.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_WEIGHTS_H_
#define NPVOL_CORE_MODELS_SEMIARCH_WEIGHTS_H_

#include "core/models/semiarch/local.h"

namespace npvol {

// The variances, by sorted row, after which the third weighted estimate is
// made. Each pass is weighted by the fit before it, from the paper's on. Empty
// if pi cannot be estimated.
Vec settled_variances(SemiarchData data, NewsSmoother how,
                      const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_WEIGHTS_H_
