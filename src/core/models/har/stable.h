// Coefficients that are safe to iterate. Those of the last few rows often are
// not: in a crisis they describe a rise, and would carry it on for ever.
#ifndef NPVOL_CORE_MODELS_HAR_STABLE_H_
#define NPVOL_CORE_MODELS_HAR_STABLE_H_

#include "core/base/status.h"
#include "core/models/har/design.h"

namespace npvol {

class Stabiliser {
 public:
  // `variance` is that of the errors.
  Stabiliser(Har har, double variance);

  // They are stable if the autoregression is stationary, and its mean lies at
  // least a standard deviation inside the range of the window. Covariates are
  // held at their means.
  bool is_stable(Span coefficients) const;
  // Moves them a quarter of the way at a time toward the window's constant
  // coefficients, until they are stable or are those.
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
