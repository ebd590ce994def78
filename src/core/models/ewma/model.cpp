#include "core/models/ewma/model.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"

namespace npvol {
namespace {

double smoothed(double level, double y, double alpha) {
  return (1.0 - alpha) * y + alpha * level;
}

Vec errors_of(Span y, double alpha) {
  Vec errors = ewma_fitted(y, alpha);
  for (Index t = 0; t < length(errors); ++t) errors[t] = y[t + 1] - errors[t];
  return errors;
}

class EwmaForecaster : public Forecaster {
 public:
  EwmaForecaster(Ewma::Spec spec, Index rows) : spec_(spec), rows_(rows) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    if (done_ == 0) level_ = rows.y[0];
    for (; done_ < rows.size(); ++done_) {
      const double most =
          spec_.returns ? 1.0 - 1.0 / static_cast<double>(done_ + 1) : 1.0;
      level_ = smoothed(level_, rows.y[done_], std::min(spec_.alpha, most));
    }
    Forecast out(length(steps));
    out.value.assign(steps.size(), level_);
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    const Vec errors = errors_of(rows.y, spec_.alpha);
    const double sd = std::sqrt(mean_square(Span(errors).slice(0, rows_ - 1)));
    return {Vec(errors.begin() + first - 1, errors.end()),
            Vec(rows.size() - first, sd)};
  }

  void restart() override { done_ = 0; }

 private:
  Ewma::Spec spec_;
  Index rows_;
  Index done_ = 0;  // The rows that level_ follows.
  double level_ = kNaN;
};

}  // namespace

std::unique_ptr<Forecaster> Ewma::forecaster(const Rows& window,
                                             const Estimate& /*estimate*/,
                                             const Runtime& /*runtime*/) const {
  return std::make_unique<EwmaForecaster>(spec_, window.size());
}

Vec ewma_fitted(Span y, double alpha) {
  Vec fitted(y.size() - 1);
  double level = y[0];
  for (Index t = 0; t < length(fitted); ++t)
    fitted[t] = level = smoothed(level, y[t], alpha);
  return fitted;
}

Vec ewma_simulate(Span ratios, double alpha, double start, double lower,
                  double upper) {
  Vec y(ratios.size());
  for (Index t = 0; t < ratios.size(); ++t) {
    y[t] = start * ratios[t];
    start = std::clamp(smoothed(start, y[t], alpha), lower, upper);
  }
  return y;
}

}  // namespace npvol
