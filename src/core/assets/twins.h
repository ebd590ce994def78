// Near-duplicates, such as a fund and its future. Their forecasts of variance
// are made apart and differ by some percent, which a hedge of one by the other
// would show as risk. Matrices are as in standardise.h.
#ifndef NPVOL_CORE_ASSETS_TWINS_H_
#define NPVOL_CORE_ASSETS_TWINS_H_

#include "core/base/runtime.h"

namespace npvol {

// Each matrix of `variances`, in which near-duplicates have the geometric mean
// of their forecasts, each on its own scale. Which assets those are on a date
// is found from earlier returns. An asset that has no forecast takes the
// forecasts of its near-duplicates.
std::vector<Matrix> align_twins(MatrixView returns,
                                const std::vector<MatrixView>& variances,
                                const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_TWINS_H_
