// The fitted variance recursion, run forward to forecast or to simulate.
#ifndef NPVOL_CORE_GARCH_RECURSION_H_
#define NPVOL_CORE_GARCH_RECURSION_H_

#include "core/base/types.h"

namespace npvol {

struct GarchRecursion {
  double omega = 0.0;
  double alpha = 0.0;
  double gamma = 0.0;
  double beta = 0.0;
  Vec pi;
  double start_variance = 1.0;

  // The variance of the row after the last of the residuals e.
  double filter(Span e, MatrixView x) const;
  // The variances of the next `steps` rows. `future_x` holds the covariates of
  // the first steps - 1 of them. A fall is taken to be as likely as a rise.
  Vec forecast(Span e, MatrixView x, MatrixView future_x, Index steps) const;
  // Residuals driven by the columns of `shocks`, with the covariates as given.
  // A path is NaN from the row where its variance stops being positive.
  Matrix simulate(MatrixView shocks, MatrixView x) const;

 private:
  double first_variance() const;
  double level(MatrixView x, Index t) const;
  double next(double h, double e, MatrixView x, Index t) const;
};

// Carries each column of x forward from its last row by an AR(1), fitted by
// least squares to its first `fitted_rows` rows and kept at or above `floor`.
// Values of `later` that are not NaN are taken as they are.
Matrix carry_forward(MatrixView x, MatrixView later, Index fitted_rows,
                     Index steps, double floor);

}  // namespace npvol

#endif  // NPVOL_CORE_GARCH_RECURSION_H_
