// A bootstrap band around the local quadratic estimate of a variance.
#ifndef NPVOL_CORE_INFER_VARIANCE_BAND_H_
#define NPVOL_CORE_INFER_VARIANCE_BAND_H_

#include "core/infer/bands.h"
#include "core/smooth/pivot.h"

namespace npvol {

using ClusteringFit = std::function<ClusteredSquares(Span)>;

// Called with the number of each draw and its ratios. It may run on any thread.
using DrawVisitor = std::function<void(Index, Span)>;

// Bootstrap draws of the error in the log of the local quadratic at each point.
// `ratios` are the squares divided by their estimated variance. The covariates
// keep their observed values. The squares are drawn with a true variance of
// one, because the error is the same for any log-quadratic variance curve.
//
// Each draw is studentised by applying `fit_errors` to its own ratios. This is
// needed because a sample that happens to lack large values understates both
// the curve and its standard error.
Deviations log_errors(const Smoother& smoother, MatrixView x, Span ratios,
                      const ClusteringFit& fit_errors, MatrixView at,
                      const BootstrapOptions& options, const Runtime& runtime,
                      const DrawVisitor& visit = {});

struct VarianceBand {
  Vec lower;
  Vec upper;
  Vec se;  // Of the log.
};

// The band that log_errors() gives around the local quadratic of `squares`.
VarianceBand variance_band(const Smoother& smoother, MatrixView x, Span squares,
                           Span ratios, const ClusteringFit& fit_errors,
                           MatrixView at, double level, bool simultaneous,
                           const BootstrapOptions& options,
                           const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_VARIANCE_BAND_H_
