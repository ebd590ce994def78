// Makes HAR coefficients safe to iterate. Coefficients that are estimated from
// the last few rows are often unsafe. In a crisis they describe rising
// volatility, and would continue the rise for ever.
#ifndef NPVOL_CORE_MODELS_HAR_STABLE_H_
#define NPVOL_CORE_MODELS_HAR_STABLE_H_

#include "core/base/status.h"
#include "core/models/har/design.h"

namespace npvol {

class Stabiliser {
 public:
  // `variance` is that of the errors.
  Stabiliser(Har har, double variance);

  // Coefficients are stable if the autoregression is stationary, and its mean
  // lies at least a standard deviation inside the range of the window.
  // Covariates are held at their means.
  bool is_stable(Span coefficients) const;
  // Moves the coefficients toward the window's constant coefficients, a quarter
  // of the way at a time. It stops when they are stable, or when they equal the
  // constant coefficients.
  Status stabilise(Vec& coefficients) const;

 private:
  Har har_;
  double variance_;
  double lowest_;
  double highest_;
  Vec covariate_means_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_HAR_STABLE_H_
