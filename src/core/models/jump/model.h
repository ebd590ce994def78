// The jump diffusion (Xu and Phillips, 2011) for the window engine. Its
// forecast is the second moment of a change, smoothed over the window, so it
// has no parameters.
#ifndef NPVOL_CORE_MODELS_JUMP_MODEL_H_
#define NPVOL_CORE_MODELS_JUMP_MODEL_H_

#include "core/smooth/smooth.h"
#include "core/window/model.h"

namespace npvol {

struct JumpSpec {
  Smoother drift;
  Smoother total;
  bool logged = true;
};

class JumpDiffusion : public Model {
 public:
  explicit JumpDiffusion(JumpSpec spec) : spec_(std::move(spec)) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override { return 0; }

 private:
  JumpSpec spec_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_JUMP_MODEL_H_
