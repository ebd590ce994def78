// Least squares that is shrunk toward given coefficients.
#ifndef NPVOL_CORE_MODELS_PATH_RIDGE_H_
#define NPVOL_CORE_MODELS_PATH_RIDGE_H_

#include "core/base/linalg.h"

namespace npvol {

// The prior of one coefficient. It adds penalty * (coefficient - centre)^2 to
// the loss.
struct Prior {
  double centre = 0.0;
  double penalty = 0.0;
};

struct Ridge {
  // `products` has the cross products of the regressors and the response. The
  // response comes last.
  Ridge(const Matrix& products, const std::vector<Prior>& priors);

  Cholesky factor;  // Of the regressors' products plus the penalties.
  Vec coefficients;
  double loss;  // With its penalties.
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_RIDGE_H_
