#include "core/models/path/ridge.h"

namespace npvol {
namespace {

Matrix penalised(const Matrix& products, const std::vector<Prior>& priors) {
  Matrix out(length(priors), length(priors));
  for (Index j = 0; j < out.cols(); ++j) {
    for (Index i = 0; i < out.rows(); ++i) out(i, j) = products(i, j);
    out(j, j) += priors[j].penalty;
  }
  return out;
}

}  // namespace

Ridge::Ridge(const Matrix& products, const std::vector<Prior>& priors)
    : factor(penalised(products, priors)),
      loss(products(length(priors), length(priors))) {
  Vec right(priors.size());
  for (Index j = 0; j < length(priors); ++j) {
    const double pull = priors[j].penalty * priors[j].centre;
    right[j] = products(j, length(priors)) + pull;
    loss += pull * priors[j].centre;
  }
  coefficients = factor.solve(right);
  loss -= dot(coefficients, right);
}

}  // namespace npvol
