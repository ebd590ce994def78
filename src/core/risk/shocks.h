// The two inputs of simulated returns: a GJR recursion, and the distribution of
// its shocks.
#ifndef NPVOL_CORE_RISK_SHOCKS_H_
#define NPVOL_CORE_RISK_SHOCKS_H_

#include "core/models/garch/recursion.h"

namespace npvol {

// A GJR model of the last 2,500 returns or fewer. Its unit is the standard
// deviation of those returns.
struct ReturnModel {
  explicit ReturnModel(Span returns);

  GarchRecursion recursion;
  double median_variance = 1.0;
  // Ascending, and empty if the returns do not vary.
  Vec residuals;
  // The mean return, shrunk towards zero. It is zero unless the sample mean is
  // over three standard errors from zero.
  double drift = 0.0;
};

// `count` equally likely shocks, ascending, with mean zero and variance one.
// They follow the distribution of the ascending `residuals`, except that a
// generalised Pareto tail replaces the outer tenth on each side.
Vec smooth_shocks(Span residuals, Index count);

// The recursion, with its persistence under these shocks limited to 0.995.
GarchRecursion held_stationary(GarchRecursion recursion, Span shocks);

// The mean over all shocks z of z^2 * 1{z < 0}.
double fall_share(Span shocks);

// Paths of returns, one for each column of `shocks`. The shocks have variance
// one, and `fall` is their fall_share(). The paths have the volatility
// clustering of the recursion, and the variance of each row is its `forecast`.
Matrix forecast_paths(const GarchRecursion& recursion, double fall,
                      Span forecast, MatrixView shocks);

}  // namespace npvol

#endif  // NPVOL_CORE_RISK_SHOCKS_H_
