// Direct forecasts of a HAR. Step k has its own regression of the series on the
// regressors of k rows before.
#ifndef NPVOL_CORE_MODELS_HAR_DIRECT_H_
#define NPVOL_CORE_MODELS_HAR_DIRECT_H_

#include "core/models/har/forecast.h"

namespace npvol {

struct DirectHarSpec {
  ModelMaker iterated;  // Estimates the model, and forecasts the first step.
  HarForm form;
  bool leverage = false;
  // If false, a later step of a positive series gets the direct forecast only
  // if the iterated forecast is not positive, or is explosive in a model with
  // covariates.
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
