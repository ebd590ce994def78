// The estimate of m at every row, and the choice of its bandwidth.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_FITTED_H_
#define NPVOL_CORE_MODELS_SEMIARCH_FITTED_H_

#include "core/base/search.h"
#include "core/models/semiarch/local.h"

namespace npvol {

// m at each sorted row. Where rows are dense it is interpolated between exact
// fits, on panels that are halved until the error is below `tolerance` times
// the variance.
std::vector<NewsValue> news_at_rows(const LocalLikelihood& likelihood,
                                    double tolerance, const Runtime& runtime);

// The leave-one-out variance of each sorted row. If leaving a row out changes
// its variance by under 1%, one Newton step approximates the result. Any other
// row gets an exact fit.
Vec leave_one_out_variance(const LocalLikelihood& likelihood,
                           const Runtime& runtime);

struct SemiarchBandwidth {
  Search search;  // In the log of the multiple of the pilot.
  // One row for the pilot, and one for each bandwidth that improved the loss. A
  // row holds the bandwidth, pi at that bandwidth, and the loss.
  Matrix path;
};

// Scores each bandwidth by the leave-one-out quasi-likelihood, with pi
// estimated at that bandwidth.
SemiarchBandwidth choose_semiarch_bandwidth(const SemiarchData& data,
                                            NewsSmoother pilot,
                                            const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_FITTED_H_
