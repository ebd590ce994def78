// The GARCH family for the window engine. Its parameters are the mean and then
// the result of stored_terms().
#ifndef NPVOL_CORE_MODELS_GARCH_MODEL_H_
#define NPVOL_CORE_MODELS_GARCH_MODEL_H_

#include "core/models/garch/fit.h"
#include "core/models/garch/spec.h"
#include "core/window/model.h"

namespace npvol {

class Garch : public Model {
 public:
  explicit Garch(const GarchSpec& spec) : spec_(spec) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override {
    return estimate(window, false, runtime);
  }
  Estimate estimate(const Rows& window, bool inference, const Runtime& runtime);
  const GarchFit& last_fit() const { return fit_; }

  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& window) const override;

 private:
  GarchSpec spec_;
  GarchFit fit_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_MODEL_H_
