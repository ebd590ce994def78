// Covariance matrices, made from the assets' correlations and from each asset's
// variance over its own trading days. Matrices of data are as in standardise.h.
#ifndef NPVOL_CORE_ASSETS_COVARIANCE_H_
#define NPVOL_CORE_ASSETS_COVARIANCE_H_

#include "core/assets/correlation.h"

namespace npvol {

// The forecasts of every asset, by their origins.
struct Outlook {
  // Ascending. Either all are sums from the first step, or each is one step.
  std::vector<Reach> reaches;
  // For each reach, the variance without events; NaN where there is none.
  std::vector<MatrixView> variances;
  // For each reach, the variance that events add. Empty if there are none.
  std::vector<MatrixView> events;

  // The variance over `days` trading days. For sums, it is interpolated between
  // the reaches. For single steps, it is the variance of the k-th reach times
  // `days`.
  double variance(Index date, Index asset, Index k, double days) const;
  double event(Index date, Index asset, Index k) const {
    return events.empty() ? 0.0 : events[k](date, asset);
  }
};

// The covariance matrix for the k-th reach, with NaN for an asset that has no
// forecast. `days` has each asset's number of trading days. The filter must
// have been advanced to `date`. The variance that events add is correlated only
// among the assets that have an event.
Matrix covariance_of(const CorrelationFilter& filter, const Outlook& outlook,
                     Index date, Index k, Span days);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_COVARIANCE_H_
