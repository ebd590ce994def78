// Direct forecasts of a HAR: for each step, a regression of the series on the
// regressors of so many rows before.
#ifndef NPVOL_CORE_MODELS_HAR_DIRECT_H_
#define NPVOL_CORE_MODELS_HAR_DIRECT_H_

#include "core/models/har/forecast.h"

namespace npvol {

struct DirectHarSpec {
  ModelMaker iterated;  // It estimates, and gives the first step.
  HarForm form;
  bool leverage = false;
  // Without this, the later steps of a positive series are direct only where
  // the iteration has run off.
  bool always = false;
};

class DirectHar : public Model {
 public:
  explicit DirectHar(DirectHarSpec spec)
      : spec_(std::move(spec)), iterated_(spec_.iterated()) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override {
    return iterated_->estimate(window, runtime);
  }
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& window) const override {
    return iterated_->size(window);
  }
  double working(double y) const override { return iterated_->working(y); }

 private:
  DirectHarSpec spec_;
  std::unique_ptr<Model> iterated_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_HAR_DIRECT_H_
