// The bootstrap of the nonnegative power autoregression.
#ifndef NPVOL_CORE_MODELS_NONNEG_BOOTSTRAP_H_
#define NPVOL_CORE_MODELS_NONNEG_BOOTSTRAP_H_

#include "core/infer/bands.h"

namespace npvol {

// A row per draw. It has lambda, phi and the loss for each column of `ranges`,
// which holds the limits of a search.
//
// Resampling the residuals as they are fails for an extreme value estimator:
// the zero residual is drawn again most of the time, and phi comes back
// unchanged. So the lowest root-n residuals are replaced by a continuous power
// law, with its index estimated from them.
Matrix bootstrap_power_model(Span logs, double lambda, MatrixView ranges,
                             bool absolute, const BootstrapOptions& options,
                             const Runtime& runtime);

// Draws of the error in phi when lambda is known. The lowest ratios of
// successive values are taken to follow a power law above phi, of unknown
// index. Such tails are simulated for indices from 1 to 8, and those nearest
// the data in shape are kept. Dependent errors raise the index, so this needs
// no independence.
Vec bootstrap_endpoint(Span logs, double lambda,
                       const BootstrapOptions& options, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_NONNEG_BOOTSTRAP_H_
