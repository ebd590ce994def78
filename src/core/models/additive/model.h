// The additive model for the window engine. Its one parameter is the mean, and
// each step has a regression of its own.
#ifndef NPVOL_CORE_MODELS_ADDITIVE_MODEL_H_
#define NPVOL_CORE_MODELS_ADDITIVE_MODEL_H_

#include "core/models/additive/additive.h"
#include "core/window/model.h"

namespace npvol {

class Additive : public Model {
 public:
  explicit Additive(AdditiveSpec spec) : spec_(spec) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override { return 1; }

 private:
  AdditiveSpec spec_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_ADDITIVE_MODEL_H_
