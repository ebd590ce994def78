// The long-memory model of a log measure, for the window engine. Its parameters
// are d, ar if it has one, the mean, and the variance of the errors.
#ifndef NPVOL_CORE_MODELS_ARFIMA_MODEL_H_
#define NPVOL_CORE_MODELS_ARFIMA_MODEL_H_

#include <cmath>

#include "core/models/arfima/arfima.h"
#include "core/window/model.h"

namespace npvol {

class ArfimaModel : public Model {
 public:
  explicit ArfimaModel(bool with_ar)
      : with_ar_(with_ar), search_(arfima_search(with_ar)) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override { return with_ar_ ? 4 : 3; }
  double working(double y) const override { return std::log(y); }

 private:
  bool with_ar_;
  MinimumTracker search_;
  Convolver convolver_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_ARFIMA_MODEL_H_
