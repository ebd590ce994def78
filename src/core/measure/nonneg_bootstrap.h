// The bootstrap of the nonnegative power autoregression.
#ifndef NPVOL_CORE_MEASURE_NONNEG_BOOTSTRAP_H_
#define NPVOL_CORE_MEASURE_NONNEG_BOOTSTRAP_H_

#include "core/infer/bands.h"

namespace npvol {

// One row of lambda and phi per draw. lambda is searched from lower to upper,
// or kept if those are equal.
//
// Resampling the residuals as they are fails for an extreme value estimator:
// the zero residual is drawn again most of the time, and phi comes back
// unchanged. So the lowest root-n residuals are replaced by a continuous power
// law, with its index estimated from them.
Matrix bootstrap_power_model(Span logs, double lambda, double lower,
                             double upper, bool absolute,
                             const BootstrapOptions& options,
                             const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MEASURE_NONNEG_BOOTSTRAP_H_
