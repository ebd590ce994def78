// Semiparametric ARCH-X (Zhang and Han, 2013) for the window engine. Its one
// parameter is the mean; pi and m are found from the window for each step.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_MODEL_H_
#define NPVOL_CORE_MODELS_SEMIARCH_MODEL_H_

#include "core/models/semiarch/local.h"
#include "core/window/model.h"

namespace npvol {

struct SemiarchSpec {
  NewsSmoother news;  // Its bandwidth is in the units of the returns.
  Steps block_ends;
};

class Semiarch : public Model {
 public:
  explicit Semiarch(SemiarchSpec spec) : spec_(std::move(spec)) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override { return 1; }

 private:
  SemiarchSpec spec_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_MODEL_H_
