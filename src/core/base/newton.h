// Newton's method within bounds, for a smooth likelihood.
#ifndef NPVOL_CORE_BASE_NEWTON_H_
#define NPVOL_CORE_BASE_NEWTON_H_

#include "core/base/runtime.h"

namespace npvol {

// The derivatives of the loss, which is minus the log-likelihood.
struct Derivatives {
  Vec gradient;
  Matrix curvature;
};

enum class Curvature { kHessian, kExpected, kOuterProduct };

class Likelihood {
 public:
  virtual ~Likelihood() = default;

  // The loss without its constant term. It is infinite if theta is outside the
  // parameter space.
  virtual double loss(const Vec& theta) = 0;
  // The derivatives at the theta of the last call of loss(). That loss must
  // have been finite.
  virtual Derivatives derivatives(Curvature kind) = 0;
  virtual Index rows() const = 0;
};

struct Bounds {
  Vec lower;
  Vec upper;
};

struct Descent {
  Vec theta;
  double loss = kInf;
  int iterations = 0;
  bool converged = false;
  // Twice the gain in log-likelihood that was predicted for the last step.
  double promise = kInf;
};

// Steps by the Hessian where it is positive definite and by the expected
// information elsewhere, halving a step until the loss falls.
Descent descend(Likelihood& likelihood, const Bounds& bounds, Vec start,
                const Runtime& runtime, int most_iterations = 200);

// The inverse of the rows and columns that are not `held`, with zeros in the
// others. Empty unless that block is positive definite.
Matrix invert_free(const Matrix& curvature, const std::vector<bool>& held);

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_NEWTON_H_
