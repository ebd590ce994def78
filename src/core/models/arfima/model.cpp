#include "core/models/arfima/model.h"

#include <algorithm>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

class ArfimaForecaster : public Forecaster {
 public:
  ArfimaForecaster(const Arfima& model, double variance, const Runtime& runtime)
      : model_(model), variance_(variance), runtime_(runtime) {}

  // Each forecast is the value that makes its own error zero.
  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const Index last = steps.back();
    const Index size = rows.size() + last;
    Vec weights = fractional_weights(size, model_.d);
    for (Index j = size - 1; j > 0; --j)
      weights[j] -= model_.ar * weights[j - 1];
    Vec past(size);  // Newest first.
    for (Index t = 0; t < rows.size(); ++t)
      past[size - 1 - t] = rows.y[t] - model_.mean;
    const Vec memory = fractional_weights(last, -model_.d);
    Forecast out(length(steps));
    double response = 0.0;
    double squares = 0.0;
    for (Index k = 0, wanted = 0; k < last; ++k) {
      if (k % 256 == 255) runtime_.poll();
      const double next = past[last - 1 - k] =
          -dot(Span(past).from(last - k), Span(weights).from(1));
      response = memory[k] + model_.ar * response;
      squares += response * response;
      if (k + 1 == steps[wanted])
        out.value[wanted++] =
            std::exp(model_.mean + next + 0.5 * variance_ * squares);
    }
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    const Vec errors = model_.residuals(rows.y);
    return {Vec(errors.begin() + first, errors.end()),
            Vec(rows.size() - first, std::sqrt(variance_))};
  }

 private:
  Arfima model_;
  double variance_;
  const Runtime& runtime_;
};

}  // namespace

Estimate ArfimaModel::estimate(const Rows& window, const Runtime& runtime) {
  const ArfimaFit fit =
      fit_arfima(window.y, with_ar_, search_, convolver_, runtime);
  Vec theta = {fit.model.d, fit.model.mean, fit.variance};
  if (with_ar_) theta.insert(theta.begin() + 1, fit.model.ar);
  return {theta, fit.edge ? Status::kEdge : Status::kOk};
}

std::unique_ptr<Forecaster> ArfimaModel::forecaster(
    const Rows& /*window*/, const Estimate& estimate,
    const Runtime& runtime) const {
  const Vec& theta = estimate.theta;
  return std::make_unique<ArfimaForecaster>(
      Arfima{theta.end()[-2], theta[0], with_ar_ ? theta[1] : 0.0},
      theta.back(), runtime);
}

}  // namespace npvol
