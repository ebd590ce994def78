// The kernel volatility model (Han and Zhang, 2012) for the window engine. Its
// one parameter is the mean. The curve is computed from the window's data.
#ifndef NPVOL_CORE_MODELS_KERNEL_MODEL_H_
#define NPVOL_CORE_MODELS_KERNEL_MODEL_H_

#include "core/smooth/smooth.h"
#include "core/window/model.h"

namespace npvol {

struct KernelSpec {
  Smoother smoother;
  Index lags = 1;  // Of the series itself, where there are no covariates.
  Steps block_ends;
};

class KernelVolatility : public Model {
 public:
  explicit KernelVolatility(KernelSpec spec) : spec_(std::move(spec)) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override { return 1; }

 private:
  KernelSpec spec_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_KERNEL_MODEL_H_
