// The GARCH that is left in the residuals of another model.
#ifndef NPVOL_CORE_MODELS_GARCH_CLUSTERING_H_
#define NPVOL_CORE_MODELS_GARCH_CLUSTERING_H_

#include "core/base/clustering.h"

namespace npvol {

// `ratios` are squared residuals over their fitted variances; one that is not
// finite counts as typical. They are taken as independent unless they are
// `serial` and the quasi-likelihood ratio test finds clustering.
ClusteredSquares fit_clustering(Span ratios, bool serial);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_CLUSTERING_H_
