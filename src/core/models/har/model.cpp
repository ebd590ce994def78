#include "core/models/har/model.h"

#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {

Estimate HarModel::estimate(const Rows& window, bool inference,
                            const Runtime& runtime) {
  const Har har = spec_.form.on(window);
  const Matrix x = har.design();
  Vec theta = line_coefficients(x, har.response());
  if (std::isnan(theta[0])) return {Vec(size(window), kNaN), Status::kSingular};
  const Vec errors = difference(har.response(), multiply(x, theta));
  if (spec_.garch) {
    fit_ = fit_garch({har.response(), x, {}, false, true}, true, fit_.warm,
                     inference, runtime);
    theta.assign(fit_.coefficients.end() - x.cols(), fit_.coefficients.end());
    theta.insert(theta.end(), fit_.terms.begin(), fit_.terms.end());
  }
  theta.insert(theta.begin(), mean_square(errors));
  return {theta, fit_.status};
}

std::unique_ptr<Forecaster> HarModel::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& /*runtime*/) const {
  const Har har = spec_.form.on(window);
  const Span theta = estimate.theta;
  return std::make_unique<HarForecaster>(
      spec_.form, window, constant_stages(har, theta.slice(1, har.size())),
      theta[0], theta.from(1 + har.size()));
}

}  // namespace npvol
