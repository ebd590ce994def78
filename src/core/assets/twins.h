// Aligns the variance forecasts of near-duplicate assets, such as a fund and
// its futures contract. Their variances are forecast separately, and so differ
// by a few percent. A hedge of one asset by the other would show that
// difference as risk. Matrices are as in standardise.h.
#ifndef NPVOL_CORE_ASSETS_TWINS_H_
#define NPVOL_CORE_ASSETS_TWINS_H_

#include "core/base/runtime.h"

namespace npvol {

// Returns each matrix of `variances` with the forecasts of near-duplicates
// replaced by their geometric mean, adjusted to each asset's own scale. The
// near-duplicates on each date are identified from earlier returns. An asset
// that has no forecast takes the forecasts of its near-duplicates.
std::vector<Matrix> align_twins(MatrixView returns,
                                const std::vector<MatrixView>& variances,
                                const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_TWINS_H_
