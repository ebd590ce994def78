// The variance of each row, by which the efficient estimate of pi is weighted.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_WEIGHTS_H_
#define NPVOL_CORE_MODELS_SEMIARCH_WEIGHTS_H_

#include "core/models/semiarch/local.h"

namespace npvol {

// The variances, by sorted row, that give the weights of the third weighted
// estimate. Each iteration takes its weights from the fit before it, and the
// first fit is the paper's. The result is empty if pi cannot be estimated.
Vec settled_variances(SemiarchData data, NewsSmoother how,
                      const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_WEIGHTS_H_
