#include "core/models/calibrate/model.h"

#include <cmath>

#include "core/base/stats.h"
#include "core/models/har/stable.h"
#include "core/models/tvc/tvc_har.h"

namespace npvol {

SmoothTarget::SmoothTarget(MatrixView x, Span y, const TvcOptions& smoothing,
                           const Runtime& runtime) {
  TvcPath smooth = fit_tvc(x, y, smoothing, runtime);
  variance = smooth.variance;
  if (std::isnan(mean(smooth.residuals))) return;
  fitted = difference(y, std::move(smooth.residuals));
}

std::optional<Calibration> calibrate(const Har& har,
                                     const CalibrationSpec& spec,
                                     const Runtime& runtime) {
  const Matrix x = har.design();
  const Vec smooth =
      SmoothTarget(x, har.response(), spec.smoothing, runtime).fitted;
  if (smooth.empty()) return std::nullopt;
  const std::optional<PolynomialFit> fit =
      PolynomialDesign(x, smooth, highest_power(spec.powers)).fit(spec.powers);
  if (!fit) return std::nullopt;
  Matrix path = evaluate_legendre(fit->legendre, row_times(x.rows()));
  const Vec fitted = fitted_values(x, path);
  return Calibration{*fit, std::move(path), difference(har.response(), fitted),
                     mean_square(difference(smooth, fitted))};
}

Estimate Calibration::estimate() const {
  Vec theta = {mean_square(residuals)};
  for (Index j = 0; j < path.cols(); ++j)
    theta.push_back(path(path.rows() - 1, j));
  return {theta, Status::kOk};
}

Estimate CalibratedHar::estimate(const Rows& window, const Runtime& runtime) {
  const std::optional<Calibration> found =
      calibrate(spec_.form.on(window), spec_, runtime);
  return found ? found->estimate()
               : Estimate{Vec(size(window), kNaN), Status::kSingular};
}

std::unique_ptr<Forecaster> CalibratedHar::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& /*runtime*/) const {
  const Har har = spec_.form.on(window);
  Vec coefficients(estimate.theta.begin() + 1, estimate.theta.end());
  Stages stages = constant_stages(har, coefficients);
  const Stabiliser stabiliser(har, estimate.theta[0]);
  if (spec_.stable && estimate.status == Status::kOk &&
      !stabiliser.is_stable(coefficients)) {
    stages.status = {stabiliser.stabilise(coefficients)};
    stages.coefficients = Matrix(as_row(coefficients));
  }
  return std::make_unique<HarForecaster>(spec_.form, window, std::move(stages),
                                         estimate.theta[0]);
}

}  // namespace npvol
