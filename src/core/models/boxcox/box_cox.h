// The autoregression h[t] - mu = phi (h[t-1] - mu) + normal error, where h is
// the Box-Cox transform ((y / centre)^lambda - 1) / lambda.
#ifndef NPVOL_CORE_MODELS_BOXCOX_BOX_COX_H_
#define NPVOL_CORE_MODELS_BOXCOX_BOX_COX_H_

#include "core/base/status.h"
#include "core/base/types.h"

namespace npvol {

struct BoxCox {
  double lambda = kNaN;
  double intercept = kNaN;
  double phi = kNaN;
  double variance = kNaN;
  double log_centre = kNaN;
  // The transform has no inverse in one tail of the normal distribution. So
  // |log y - log_centre| is limited to `reach`, which is log(10) more than its
  // largest value in the data.
  double reach = kNaN;

  static constexpr Index kSize = 6;
  static BoxCox from_theta(Span theta) {
    return {theta[0], theta[1], theta[2], theta[3], theta[4], theta[5]};
  }
  Vec theta() const {
    return {lambda, intercept, phi, variance, log_centre, reach};
  }

  double transform(double log_y) const;
  double inverse(double h) const;
  // The mean of y when h is normal with this mean and variance.
  double expected(double centre, double spread) const;
  // The residual of each value after the first.
  Vec residuals(Span logs) const;
};

// By maximum likelihood, given the first value. A `lambda` of NaN is searched
// for from -2 to 2.
BoxCox fit_box_cox(Span logs, double lambda, Status& status);

// Covariance matrices of lambda, the intercept and phi. The entries of lambda
// are zero if it was `fixed`. The estimate of lambda depends on a few extreme
// rows, and the sandwich understates their influence. The jackknife leaves out
// blocks of about `lags` + 1 rows. A matrix is NaN if a Hessian that it needs
// has no inverse.
struct BoxCoxCovariances {
  Matrix jackknife;
  Matrix newey_west;
};
BoxCoxCovariances box_cox_covariances(const BoxCox& model, Span logs,
                                      bool fixed, Index lags);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_BOXCOX_BOX_COX_H_
