// The model confidence set, studentised by cosines.
#ifndef NPVOL_CORE_INFER_COSINE_SET_H_
#define NPVOL_CORE_INFER_COSINE_SET_H_

#include "core/infer/bands.h"

namespace npvol {

// As confidence_set_p_values(), with standard errors from `count` cosines. Each
// draw is count + 1 Gaussian vectors with the long-run variance of the losses,
// and studentises the first by the rest.
Vec cosine_set_p_values(MatrixView losses, bool range, Index count,
                        const BootstrapOptions& options,
                        const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_COSINE_SET_H_
