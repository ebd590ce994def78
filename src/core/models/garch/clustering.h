// Fits a GARCH model to the clustering that remains in the residuals of another
// model.
#ifndef NPVOL_CORE_MODELS_GARCH_CLUSTERING_H_
#define NPVOL_CORE_MODELS_GARCH_CLUSTERING_H_

#include "core/base/clustering.h"

namespace npvol {

// `ratios` are squared residuals divided by their fitted variances. A ratio
// that is not finite is replaced by a typical value. The ratios are treated as
// independent, unless they are a time series (`serial`) and the
// quasi-likelihood ratio test finds clustering.
ClusteredSquares fit_clustering(Span ratios, bool serial);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_CLUSTERING_H_
