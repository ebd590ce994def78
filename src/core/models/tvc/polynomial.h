// Coefficient functions that are polynomials in tau: the calibration of Chen,
// Gao, Li and Silvapulle (2013, section 2.5).
#ifndef NPVOL_CORE_MODELS_TVC_POLYNOMIAL_H_
#define NPVOL_CORE_MODELS_TVC_POLYNOMIAL_H_

#include <optional>

#include "core/base/types.h"

namespace npvol {

// For each regressor, the ascending powers of tau in its coefficient.
using Powers = std::vector<std::vector<Index>>;

Index highest_power(const Powers& powers);

struct PolynomialFit {
  // Column j holds coefficient function j in shifted Legendre polynomials.
  Matrix legendre;
  // One entry per power, regressor by regressor.
  Vec coefficients;
  Matrix unit_covariance;  // Per unit of error variance.
  // The sum of squared distances from the target, less that of the full degree.
  double distance = 0.0;
};

// One row of coefficient functions for each tau.
Matrix evaluate_legendre(MatrixView legendre, Span tau);

// The rows' own tau, from 1 / n to 1.
Vec row_times(Index n);

// Least squares of a target on regressors times polynomials. The data are
// reduced once, in the Legendre basis, so that each set of powers then costs
// nothing that grows with n.
class PolynomialDesign {
 public:
  PolynomialDesign(MatrixView x, Span target, Index degree);

  // Nothing if the terms are collinear.
  std::optional<PolynomialFit> fit(const Powers& powers) const;

  // Chooses each degree by Mallows's Cp, then drops the least significant term
  // until all are significant at 10%. Constants stay. So does each power of the
  // intercept that another coefficient has, which makes the choice the same
  // whatever is added to the series.
  Powers select(double error_variance) const;

 private:
  Index regressors_;
  Index terms_;  // The degree plus one.
  Matrix root_;  // The triangular factor, with the target in its last column.
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TVC_POLYNOMIAL_H_
