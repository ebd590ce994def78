// A bootstrap band about the local quadratic of a variance.
#ifndef NPVOL_CORE_INFER_VARIANCE_BAND_H_
#define NPVOL_CORE_INFER_VARIANCE_BAND_H_

#include "core/infer/bands.h"
#include "core/smooth/pivot.h"

namespace npvol {

using ClusteringFit = std::function<ClusteredSquares(Span)>;

// Is given the number of a draw and its ratios, on any thread.
using DrawVisitor = std::function<void(Index, Span)>;

// Draws of the error in the log of the local quadratic at each point. The
// covariates stay as they are, and the squares are drawn about a variance of
// one: that error is the same about any log-quadratic curve. Each draw is
// studentised by its own fit of the `ratios`' law, since a sample that lacks
// its largest values understates both the curve and its spread.
Deviations log_errors(const Smoother& smoother, MatrixView x, Span ratios,
                      const ClusteringFit& fit_errors, MatrixView at,
                      const BootstrapOptions& options, const Runtime& runtime,
                      const DrawVisitor& visit = {});

struct VarianceBand {
  Vec lower;
  Vec upper;
  Vec se;  // Of the log.
};

// The band that those errors give about the local quadratic of `squares`.
VarianceBand variance_band(const Smoother& smoother, MatrixView x, Span squares,
                           Span ratios, const ClusteringFit& fit_errors,
                           MatrixView at, double level, bool simultaneous,
                           const BootstrapOptions& options,
                           const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_VARIANCE_BAND_H_
