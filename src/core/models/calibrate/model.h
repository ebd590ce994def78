// The calibrated time-varying HAR for the window engine. Its parameters are the
// variance of the errors, and the coefficients at the end of the window.
#ifndef NPVOL_CORE_MODELS_CALIBRATE_MODEL_H_
#define NPVOL_CORE_MODELS_CALIBRATE_MODEL_H_

#include "core/models/tvc/model.h"
#include "core/models/tvc/polynomial.h"

namespace npvol {

struct CalibrationSpec : TvcSpec {
  Powers powers;
};

struct Calibration {
  Estimate estimate() const;

  PolynomialFit fit;
  Matrix path;  // The coefficients at each row.
  Vec residuals;
  // The mean squared distance from the nonparametric fitted values.
  double distance = kNaN;
};

// The nonparametric fitted values, which the polynomials approximate.
struct SmoothTarget {
  SmoothTarget(MatrixView x, Span y, const TvcOptions& smoothing,
               const Runtime& runtime);

  Vec fitted;  // Empty if any row has none.
  double variance;
};

// Nothing if a design is singular.
std::optional<Calibration> calibrate(const Har& har,
                                     const CalibrationSpec& spec,
                                     const Runtime& runtime);

class CalibratedHar : public Model {
 public:
  explicit CalibratedHar(CalibrationSpec spec) : spec_(std::move(spec)) {}

  Estimate estimate(const Rows& window, const Runtime& runtime) override;
  std::unique_ptr<Forecaster> forecaster(const Rows& window,
                                         const Estimate& estimate,
                                         const Runtime& runtime) const override;
  Index size(const Rows& window) const override {
    return 1 + spec_.form.size(window);
  }
  double working(double y) const override { return spec_.form.working(y); }

 private:
  CalibrationSpec spec_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_CALIBRATE_MODEL_H_
