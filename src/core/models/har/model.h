// The HAR for the window engine. Its parameters are the variance of the errors,
// the coefficients of the mean, and for GARCH errors the terms of their
// recursion.
#ifndef NPVOL_CORE_MODELS_HAR_MODEL_H_
#define NPVOL_CORE_MODELS_HAR_MODEL_H_

#include "core/models/garch/fit.h"
#include "core/models/har/forecast.h"

namespace npvol {

struct HarSpec {
  HarForm form;
  bool garch = false;
};

class HarModel : public Model {
 public:
  explicit HarModel(HarSpec spec) : spec_(std::move(spec)) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override {
    return estimate(window, false, runtime);
  }
  Estimate estimate(const Rows& window, bool inference, const Runtime& runtime);
  const GarchFit& last_fit() const { return fit_; }

  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& window) const override {
    return spec_.form.size(window) + (spec_.garch ? 6 : 1);
  }
  double working(double y) const override { return spec_.form.working(y); }

 private:
  HarSpec spec_;
  GarchFit fit_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_HAR_MODEL_H_
