// The model confidence set, with standard errors from cosine transforms.
#ifndef NPVOL_CORE_INFER_COSINE_SET_H_
#define NPVOL_CORE_INFER_COSINE_SET_H_

#include "core/infer/bands.h"

namespace npvol {

// As confidence_set_p_values(), with standard errors from `count` cosines. Each
// draw is count + 1 Gaussian vectors whose covariance is the long-run variance
// of the losses. The first vector represents the mean losses, and the others
// give the standard errors.
Vec cosine_set_p_values(MatrixView losses, bool range, Index count,
                        const BootstrapOptions& options,
                        const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_COSINE_SET_H_
