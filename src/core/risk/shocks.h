// What drives simulated returns: a GJR recursion, and the law of its shocks.
#ifndef NPVOL_CORE_RISK_SHOCKS_H_
#define NPVOL_CORE_RISK_SHOCKS_H_

#include "core/models/garch/recursion.h"

namespace npvol {

// A GJR model of the last 2,500 returns or fewer, in their standard deviations.
struct ReturnModel {
  explicit ReturnModel(Span returns);

  GarchRecursion recursion;
  double median_variance = 1.0;
  // Ascending, and empty if the returns do not vary.
  Vec residuals;
  // The mean return, as far as it is over three standard errors from zero.
  double drift = 0.0;
};

// `count` equally likely shocks, ascending, with mean zero and variance one.
// They follow the ascending `residuals`, but for a generalised Pareto tail in
// place of the outer tenth on each side.
Vec smooth_shocks(Span residuals, Index count);

// The recursion, with its persistence under these shocks held to 0.995.
GarchRecursion held_stationary(GarchRecursion recursion, Span shocks);

// The mean of the squared shocks that are falls.
double fall_share(Span shocks);

// Returns driven by the columns of `shocks`, which have variance one and this
// `fall` share. They cluster as the recursion does, and the variance of each
// row is its `forecast`.
Matrix forecast_paths(const GarchRecursion& recursion, double fall,
                      Span forecast, MatrixView shocks);

}  // namespace npvol

#endif  // NPVOL_CORE_RISK_SHOCKS_H_
