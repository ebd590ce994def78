// The model confidence set (Hansen, Lunde and Nason, 2011).
#ifndef NPVOL_CORE_INFER_CONFIDENCE_SET_H_
#define NPVOL_CORE_INFER_CONFIDENCE_SET_H_

#include "core/infer/bands.h"

namespace npvol {

// The p-value of each column of losses, by the stationary bootstrap with blocks
// of mean length `block`. If `range` is true, the statistic compares all pairs
// of models. Otherwise it compares each model with the average of the models.
// No two columns may be identical.
Vec confidence_set_p_values(MatrixView losses, bool range, double block,
                            const BootstrapOptions& options,
                            const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_CONFIDENCE_SET_H_
