// The bootstrap of the nonnegative power autoregression.
#ifndef NPVOL_CORE_MODELS_NONNEG_BOOTSTRAP_H_
#define NPVOL_CORE_MODELS_NONNEG_BOOTSTRAP_H_

#include "core/infer/bands.h"

namespace npvol {

// The result has a row for each draw. Each column of `ranges` holds the limits
// of one search, and gives three columns of the result: lambda, phi and the
// loss.
//
// Ordinary resampling of the residuals fails for an extreme value estimator.
// Most draws contain the zero residual again, and then give the same phi. So
// the lowest sqrt(n) residuals are replaced by a continuous power law, whose
// index is estimated from those residuals.
Matrix bootstrap_power_model(Span logs, double lambda, MatrixView ranges,
                             bool absolute, const BootstrapOptions& options,
                             const Runtime& runtime);

// Draws of the estimation error in phi when lambda is known. The lowest ratios
// of successive values are assumed to follow a power law above phi, with an
// unknown index. Such tails are simulated for indices from 1 to 8. The tails
// whose shape is nearest to the data are kept. Dependent errors only raise the
// index, so the method does not assume independence.
Vec bootstrap_endpoint(Span logs, double lambda,
                       const BootstrapOptions& options, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_NONNEG_BOOTSTRAP_H_
