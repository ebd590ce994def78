// The assets' variances over a number of their own days, and the matrix that
// joins those to their correlations. Matrices of data are as in standardise.h.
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

  // The variance of so many `days`. A sum is interpolated between the reaches.
  // A single step has the variance of the k-th reach.
  double variance(Index date, Index asset, Index k, double days) const;
  double event(Index date, Index asset, Index k) const {
    return events.empty() ? 0.0 : events[k](date, asset);
  }
};

// The k-th reach's matrix, with NaN for an asset that has no forecast. `days`
// has each asset's trading days. The filter has reached the `date`. What events
// add is correlated only among the assets that have one.
Matrix covariance_of(const CorrelationFilter& filter, const Outlook& outlook,
                     Index date, Index k, Span days);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_COVARIANCE_H_
