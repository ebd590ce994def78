// The Realized GARCH for the window engine. Its one covariate is the measure.
// Its parameters are those of RealizedLayout, in the data's units, and then the
// mean.
#ifndef NPVOL_CORE_MODELS_REALGARCH_MODEL_H_
#define NPVOL_CORE_MODELS_REALGARCH_MODEL_H_

#include "core/models/realgarch/likelihood.h"
#include "core/window/model.h"

namespace npvol {

struct RealizedSpec {
  RealizedLayout layout;
  bool demean = true;
};

// Results at an estimate. A covariance is empty if its matrix has no inverse.
struct RealizedInference {
  Vec log_variance;
  Vec noise;
  Matrix hessian;
  Matrix outer;
  Matrix sandwich;
};

class RealizedGarch : public Model {
 public:
  explicit RealizedGarch(const RealizedSpec& spec) : spec_(spec) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  RealizedInference infer(const Rows& window, Span theta) const;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override {
    return spec_.layout.size() + 1;
  }

 private:
  RealizedSpec spec_;
  Vec warm_;
};

// Simulates demeaned returns. `shocks` are the standard shocks of the returns,
// and `noise` are the standard shocks of the measure.
Vec simulate_realized(RealizedLayout layout, Span theta, Span shocks,
                      Span noise);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_REALGARCH_MODEL_H_
