// The nonnegative power autoregression for the window engine. Its parameters
// are lambda and phi, followed by three values for each range that is searched:
// the best lambda, its loss, and a code for whether it is at an end of the
// range.
#ifndef NPVOL_CORE_MODELS_NONNEG_MODEL_H_
#define NPVOL_CORE_MODELS_NONNEG_MODEL_H_

#include <cmath>

#include "core/models/nonneg/nonneg.h"
#include "core/window/model.h"

namespace npvol {

struct NonnegSpec {
  Matrix ranges;  // A column for each range; none if lambda is fixed.
  double lambda = kNaN;
  bool absolute = false;
  Index paths = kLeastPaths;  // For the means of later steps.
};

class Nonneg : public Model {
 public:
  explicit Nonneg(NonnegSpec spec);

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& /*window*/) const override {
    return 2 + 3 * length(searches_);
  }
  double working(double y) const override { return std::log(y); }

 private:
  NonnegSpec spec_;
  std::vector<MinimumTracker> searches_;
  // Three values from the last window: the smallest change, the largest change,
  // and the largest log.
  Vec extremes_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_NONNEG_MODEL_H_
