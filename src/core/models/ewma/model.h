// Exponential smoothing for the window engine. It has nothing to estimate.
#ifndef NPVOL_CORE_MODELS_EWMA_MODEL_H_
#define NPVOL_CORE_MODELS_EWMA_MODEL_H_

#include "core/window/model.h"

namespace npvol {

class Ewma : public FixedModel {
 public:
  // With `returns`, the series is squared, and the first few squares get equal
  // weights.
  struct Spec {
    double alpha;
    bool returns;
  };
  explicit Ewma(Spec spec) : spec_(spec) {}

  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  double working(double y) const override { return spec_.returns ? y * y : y; }

 private:
  Spec spec_;
};

// The forecast of each row after the first.
Vec ewma_fitted(Span y, double alpha);

// Simulates values, each of which is its own forecast times one of the
// `ratios`. The forecast starts at `start`. It is kept within the limits,
// because the model has no mean reversion.
Vec ewma_simulate(Span ratios, double alpha, double start, double lower,
                  double upper);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_EWMA_MODEL_H_
