// The fitted variance recursion, run forward to forecast or to simulate.
#ifndef NPVOL_CORE_MODELS_GARCH_RECURSION_H_
#define NPVOL_CORE_MODELS_GARCH_RECURSION_H_

#include <algorithm>

#include "core/base/types.h"

namespace npvol {

struct GarchRecursion {
  double omega = 0.0;
  double alpha = 0.0;
  double gamma = 0.0;
  double beta = 0.0;
  Vec pi;
  double start_variance = 1.0;

  // From the start variance, omega, alpha, gamma, beta and then pi.
  static GarchRecursion from_terms(Span terms);

  // A fall is taken to be as likely as a rise.
  double persistence() const { return alpha + 0.5 * gamma + beta; }
  double first_variance() const;
  // What a residual adds to the next variance, with omega.
  double news(double e) const {
    const double fall = std::min(e, 0.0);
    return omega + alpha * e * e + gamma * fall * fall;
  }

  // The variance of each residual in e, and of the row after the last residual.
  // The recursion starts from the variance `first`. x has the same rows as e.
  Vec filter(Vec e, MatrixView x, double first) const;

  // Residuals driven by the columns of `shocks`, without covariates. A path is
  // NaN from the row where its variance stops being positive.
  Matrix simulate(MatrixView shocks) const;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_RECURSION_H_
