// The bandwidth and the fit of a HAR with time-varying coefficients.
#ifndef NPVOL_CORE_MODELS_TVC_TVC_HAR_H_
#define NPVOL_CORE_MODELS_TVC_TVC_HAR_H_

#include "core/base/search.h"
#include "core/models/har/design.h"
#include "core/models/tvc/tvc.h"

namespace npvol {

enum class TvcRule {
  // Leave out each row and the later rows whose regressors hold its response.
  kBlock,
  // Leave out the row alone. The score then falls toward the smallest
  // bandwidths, so the lowest interior minimum is taken.
  kLeaveOneOut,
  // Predict each row of the later half from the fit at the row before it, using
  // no later row.
  kForecast,
};

// Searches the log of h for the least mean squared error, relative to the
// variance of the response.
Search choose_tvc_bandwidth(MatrixView x, Span y, Index lags,
                            TvcOptions options, TvcRule rule,
                            const Runtime& runtime);

struct TvcPath {
  TvcFit fit;
  Vec residuals;    // NaN where the local design is singular.
  double variance;  // The variance of the residuals that are not NaN.
};

TvcPath fit_tvc(MatrixView x, Span y, const TvcOptions& options,
                const Runtime& runtime);

// The coefficients at the last row.
Vec boundary_coefficients(MatrixView x, Span y, const TvcOptions& options);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TVC_TVC_HAR_H_
