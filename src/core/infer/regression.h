// Least squares and long-run variances.
#ifndef NPVOL_CORE_INFER_REGRESSION_H_
#define NPVOL_CORE_INFER_REGRESSION_H_

#include "core/base/status.h"
#include "core/base/types.h"

namespace npvol {

// The Newey-West (1987) estimate of the long-run variance of the rows of z,
// about zero, with Bartlett weights 1 - j / (lags + 1). It takes linear time
// for any number of lags.
Matrix long_run_variance(MatrixView z, Index lags);

struct Regression {
  Vec coefficients;
  Vec residuals;
  Matrix inverse_gram;
  Status status = Status::kOk;
};

Regression least_squares(MatrixView x, Span y);

// Least squares on a design whose first column is the intercept. NaN if the
// columns are collinear.
Vec line_coefficients(MatrixView x, Span y);

// The covariance of the coefficients under errors of constant variance. That
// variance is the residual sum of squares divided by (rows - lost).
Matrix classical_covariance(const Regression& fit, Index lost);

// The Newey-West covariance of the coefficients; White's when lags is zero.
Matrix robust_covariance(MatrixView x, const Regression& fit, Index lags);

// gap' covariance^-1 gap, or NaN if the covariance is singular.
double wald_statistic(Span gap, const Matrix& covariance);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_REGRESSION_H_
