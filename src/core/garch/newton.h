// Newton's method within bounds, for the GARCH quasi-likelihood.
#ifndef NPVOL_CORE_GARCH_NEWTON_H_
#define NPVOL_CORE_GARCH_NEWTON_H_

#include "core/base/runtime.h"
#include "core/garch/likelihood.h"

namespace npvol {

struct Bounds {
  Vec lower;
  Vec upper;
};

struct Descent {
  Vec theta;
  double loss = kInf;
  int iterations = 0;
  bool converged = false;
};

// Steps by the Hessian where it is positive definite and by the expected
// information elsewhere, halving a step until the loss falls.
Descent descend(GarchLikelihood& likelihood, const Bounds& bounds, Vec start,
                const Runtime& runtime);

// The inverse of the rows and columns that are not `held`, with zeros in the
// others. Empty unless that block is positive definite.
Matrix invert_free(const Matrix& curvature, const std::vector<bool>& held);

}  // namespace npvol

#endif  // NPVOL_CORE_GARCH_NEWTON_H_
