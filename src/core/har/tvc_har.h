// The bandwidth and the forecasts of a HAR with time-varying coefficients.
#ifndef NPVOL_CORE_HAR_TVC_HAR_H_
#define NPVOL_CORE_HAR_TVC_HAR_H_

#include "core/base/search.h"
#include "core/har/design.h"
#include "core/har/tvc.h"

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

// The coefficients for each step of the multi-stage forecast of section 3.2.
// Each forecast joins the data as a pseudo-observation, the oldest row leaves,
// and the model is fitted again at the new boundary.
Matrix multi_stage_coefficients(const Har& har, const TvcOptions& options,
                                MatrixView future_x, Index steps,
                                const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_HAR_TVC_HAR_H_
