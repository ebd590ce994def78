// The Box-Cox autoregression for the window engine. It works on the logs, and
// its parameters are those of BoxCox::theta().
#ifndef NPVOL_CORE_MODELS_BOXCOX_MODEL_H_
#define NPVOL_CORE_MODELS_BOXCOX_MODEL_H_

#include <cmath>

#include "core/models/boxcox/box_cox.h"
#include "core/window/model.h"

namespace npvol {

class BoxCoxAr : public Model {
 public:
  // NaN for a lambda that is estimated.
  explicit BoxCoxAr(double lambda) : lambda_(lambda) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override { return BoxCox::kSize; }
  double working(double y) const override { return std::log(y); }

 private:
  double lambda_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_BOXCOX_MODEL_H_
