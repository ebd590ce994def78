// A bootstrap band about the local quadratic of a variance.
#ifndef NPVOL_CORE_INFER_VARIANCE_BAND_H_
#define NPVOL_CORE_INFER_VARIANCE_BAND_H_

#include "core/infer/bands.h"
#include "core/smooth/pivot.h"

namespace npvol {

using ClusteringFit = std::function<ClusteredSquares(Span)>;

struct VarianceBand {
  Vec lower;
  Vec upper;
  Vec se;  // Of the log.
};

// The covariates stay as they are, and the squares are drawn about a variance
// of one: the error of the log fit is the same about any log-quadratic curve.
// The errors are skewed, so each side has its own scale. Each draw is
// studentised by its own fit of the `ratios`' law, since a sample that lacks
// its largest values understates both the curve and its spread.
VarianceBand variance_band(const Smoother& smoother, MatrixView x, Span squares,
                           Span ratios, const ClusteringFit& fit_errors,
                           MatrixView at, double level, bool simultaneous,
                           const BootstrapOptions& options,
                           const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_VARIANCE_BAND_H_
