// The time-varying HAR for the window engine. Its one parameter is the variance
// of the errors; the coefficients of each step are found from the window.
#ifndef NPVOL_CORE_MODELS_TVC_MODEL_H_
#define NPVOL_CORE_MODELS_TVC_MODEL_H_

#include "core/models/har/forecast.h"
#include "core/models/tvc/tvc.h"

namespace npvol {

struct TvcSpec {
  HarForm form;
  TvcOptions smoothing;
  bool stable = true;  // See Stabiliser.
};

class TvcHar : public Model {
 public:
  explicit TvcHar(TvcSpec spec) : spec_(std::move(spec)) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override { return 1; }
  double working(double y) const override { return spec_.form.working(y); }

 private:
  TvcSpec spec_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TVC_MODEL_H_
