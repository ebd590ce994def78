// The HAR with leverage (Corsi and Reno, 2012). The last covariate holds
// returns. It is replaced by one regressor for each period: the negative part
// of the mean return over that period.
#ifndef NPVOL_CORE_MODELS_HAR_LEVERAGE_H_
#define NPVOL_CORE_MODELS_HAR_LEVERAGE_H_

#include "core/models/har/model.h"

namespace npvol {

// The covariates with those terms in place of the returns. Returns before the
// first row count as zero.
Matrix with_leverage(MatrixView x, const std::vector<Index>& periods);

class LeverageHar : public Model {
 public:
  explicit LeverageHar(const HarSpec& spec) : form_(spec.form), har_(spec) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& window) const override {
    return har_.size(window) + length(form_.periods) - 1;
  }
  double working(double y) const override { return form_.working(y); }

 private:
  HarForm form_;
  HarModel har_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_HAR_LEVERAGE_H_
