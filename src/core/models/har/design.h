// The heterogeneous autoregression of Corsi (2009): a series on its own means
// over several past periods, and on covariates lagged once.
#ifndef NPVOL_CORE_MODELS_HAR_DESIGN_H_
#define NPVOL_CORE_MODELS_HAR_DESIGN_H_

#include <utility>

#include "core/base/types.h"

namespace npvol {

struct Har {
  std::vector<Index> periods;  // Ascending.
  Span z;
  MatrixView x;  // On the same rows as z; may have no columns.

  Index lags() const { return periods.back(); }
  Index rows() const { return z.size() - lags(); }
  // The intercept, one per period, and one per covariate.
  Index size() const { return 1 + length(periods) + x.cols(); }
  Span response() const { return z.slice(lags(), rows()); }
  Matrix design() const;
  // `coefficients` has one row per regression row, or a single row for all.
  Vec residuals(MatrixView coefficients) const;

  // Writes the regressors that follow `past`, whose last row of covariates is
  // row `t` of `covariates`.
  void regressors(Span past, MatrixView covariates, Index t, double* out) const;
  // The series rebuilt from its first lags() values. `coefficients` has one row
  // per regression row, or a single row for all.
  Vec rebuild(MatrixView coefficients, Span errors) const;
  // Forecasts by iteration, with one row of coefficients per step or a single
  // row for all. `future_x` holds the covariates of all steps but the last.
  Vec iterate(MatrixView coefficients, MatrixView future_x, Index steps) const;

  // The coefficient on each of the lags() past values.
  Vec autoregression(Span coefficients) const;
};

// x[t + ahead]' coefficients[t] for each t, where one row may serve for all.
Vec fitted_values(MatrixView x, MatrixView coefficients, Index ahead = 0);

// The variance of an autoregression per unit of its errors' variance. It is
// infinite if there is a root on or inside the unit circle.
double variance_ratio(Vec autoregression);

inline bool is_explosive(Vec autoregression) {
  return variance_ratio(std::move(autoregression)) == kInf;
}

// The effect of one error on its own row and on each later one.
Vec impulse_response(Span autoregression, Index steps);

// The variance of the forecast error at each step. The error variance starts at
// `first` and then follows next = omega + persistence * last.
Vec forecast_variance(Span response, double first, double omega,
                      double persistence);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_HAR_DESIGN_H_
