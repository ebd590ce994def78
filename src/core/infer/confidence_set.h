// The model confidence set (Hansen, Lunde and Nason, 2011).
#ifndef NPVOL_CORE_INFER_CONFIDENCE_SET_H_
#define NPVOL_CORE_INFER_CONFIDENCE_SET_H_

#include "core/infer/bands.h"

namespace npvol {

// The p-value of each column of losses, by the stationary bootstrap with blocks
// of mean length `block`. `range` picks the statistic over pairs of models, and
// otherwise it is that of each model against the average. No two columns may be
// identical.
Vec confidence_set_p_values(MatrixView losses, bool range, double block,
                            const BootstrapOptions& options,
                            const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_CONFIDENCE_SET_H_
