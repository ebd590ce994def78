#include "core/models/boxcox/model.h"

#include "core/base/stats.h"

namespace npvol {
namespace {

class BoxCoxForecaster : public Forecaster {
 public:
  explicit BoxCoxForecaster(Span theta) : model_(BoxCox::from_theta(theta)) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    Forecast out(length(steps));
    double centre = model_.transform(rows.y[rows.size() - 1]);
    double spread = 0.0;
    for (Index k = 0, step = 0; k < length(steps); ++k) {
      for (; step < steps[k]; ++step) {
        centre = model_.intercept + model_.phi * centre;
        spread = model_.variance + model_.phi * model_.phi * spread;
      }
      out.value[k] = model_.expected(centre, spread);
    }
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    // These are of the transform of y itself.
    const double unit = std::exp(model_.lambda * model_.log_centre);
    return {times(model_.residuals(rows.y.from(first - 1)), unit),
            Vec(rows.size() - first, unit * std::sqrt(model_.variance))};
  }

 private:
  BoxCox model_;
};

}  // namespace

Estimate BoxCoxAr::estimate(const Rows& window, const Runtime& /*runtime*/) {
  Estimate out;
  out.theta = fit_box_cox(window.y, lambda_, out.status).theta();
  return out;
}

std::unique_ptr<Forecaster> BoxCoxAr::forecaster(
    const Rows& /*window*/, const Estimate& estimate,
    const Runtime& /*runtime*/) const {
  return std::make_unique<BoxCoxForecaster>(estimate.theta);
}

}  // namespace npvol
