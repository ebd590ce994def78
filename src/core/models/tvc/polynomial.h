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
  // The sum of squared distances from the target, minus the same sum for the
  // model with all powers.
  double distance = 0.0;
};

// One row of coefficient functions for each tau.
Matrix evaluate_legendre(MatrixView legendre, Span tau);

// The rows' own tau, from 1 / n to 1.
Vec row_times(Index n);

// Least squares of a target on regressors times polynomials. The data are
// reduced once to a triangular factor, in the Legendre basis. After that, the
// cost of fitting a set of powers does not depend on n.
class PolynomialDesign {
 public:
  PolynomialDesign(MatrixView x, Span target, Index degree);

  // Nothing if the terms are collinear.
  std::optional<PolynomialFit> fit(const Powers& powers) const;

  // Chooses each degree by Mallows's Cp, and then drops the least significant
  // term until all terms are significant at 10%. Constant terms are never
  // dropped. The intercept also keeps each power that another coefficient has.
  // So adding a constant to the series does not change the choice.
  Powers select(double error_variance) const;

 private:
  Index regressors_;
  Index terms_;  // The degree plus one.
  Matrix root_;  // The triangular factor, with the target in its last column.
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TVC_POLYNOMIAL_H_
