#include "core/models/garch/model.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/base/stats.h"
#include "core/models/garch/carry.h"
#include "core/models/garch/general_fit.h"
#include "core/models/garch/general_forecast.h"
#include "core/models/garch/recursion.h"

namespace npvol {
namespace {

// One huge return can buy its likelihood with an explosive recursion.
bool explodes(Span terms) {
  const auto recursion = GarchRecursion::from_terms(terms);
  return recursion.persistence() > 1.05 || recursion.alpha > 1.0 ||
         recursion.alpha + recursion.gamma > 1.0;
}

// Held within five times their mean size, about four standard deviations.
Vec winsorised(Span values, double centre) {
  Vec out = less(values, centre);
  const double most = 5.0 * sum_of(out, [](double v) { return std::abs(v); }) /
                      static_cast<double>(out.size());
  for (double& value : out) value = centre + std::clamp(value, -most, most);
  return out;
}

// The forecasts of a plain recursion, which the race needs at every origin.
// They are those of general_forecaster(), at less cost.
class GarchForecaster : public Forecaster {
 public:
  GarchForecaster(const GarchSpec& spec, const Rows& window, Vec theta)
      : spec_(spec),
        window_(window),
        theta_(std::move(theta)),
        recursion_(GarchRecursion::from_terms(Span(theta_).from(1))) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    if (done_ == 0) variance_ = recursion_.first_variance();
    // A block at a time, since only the last variance is needed.
    while (done_ < rows.size()) {
      const Index count = std::min<Index>(rows.size() - done_, 512);
      Vec errors = less(rows.y.slice(done_, count), theta_[0]);
      const MatrixView x = rows.x.slice(done_, count);
      variance_ = recursion_.filter(std::move(errors), x, variance_).back();
      done_ += count;
    }
    const Vec variances = path(rows, steps.back());
    Forecast out(length(steps));
    for (Index k = 0; k < length(steps); ++k)
      out.value[k] = variances[steps[k] - 1];
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {less(rows.y.from(first), theta_[0]), {}};
  }
  void restart() override { done_ = 0; }

 private:
  Vec path(const Rows& rows, Index steps) {
    Vec path(steps, variance_);
    if (steps == 1) return path;
    if (!carried_) {
      const Vec variances =
          CarriedCovariates::needs_variance(spec_, window_)
              ? recursion_.filter(less(window_.y, theta_[0]), window_.x,
                                  recursion_.first_variance())
              : Vec();
      carried_.emplace(spec_, window_, variances);
    }
    Vec x = Matrix(rows.x.slice(rows.size() - 1, 1)).values();
    for (Index k = 0; k + 1 < steps; ++k) {
      carried_->advance(rows, k, path, x);
      double level = recursion_.omega;
      for (Index j = 0; j < length(x); ++j) level += recursion_.pi[j] * x[j];
      path[k + 1] = level + recursion_.persistence() * path[k];
    }
    return path;
  }

  GarchSpec spec_;
  Rows window_;
  Vec theta_;
  GarchRecursion recursion_;
  std::optional<CarriedCovariates> carried_;
  Index done_ = 0;  // The rows that variance_ follows.
  double variance_ = kNaN;
};

}  // namespace

Estimate Garch::estimate(const Rows& window, bool inference,
                         const Runtime& runtime) {
  const bool estimated = spec_.mean.level == GarchMean::kEstimate;
  const double centre =
      spec_.mean.level == GarchMean::kSample ? mean(window.y) : 0.0;
  const Vec e = less(window.y, centre);
  if (spec_.has_plain_recursion() && spec_.errors == ErrorKind::kNormal) {
    const Matrix ones(window.size(), estimated ? 1 : 0, 1.0);
    fit_ =
        fit_garch({e, ones, window.x, spec_.asymmetric, spec_.state_lags > 0},
                  spec_.positive, fit_.warm, inference, runtime);
  } else {
    fit_ = fit_general(spec_, e, window.x, fit_.warm, inference, runtime);
  }
  const GarchLayout at(spec_, window.x.cols());
  Estimate out = {fit_.terms, fit_.status};
  out.theta.insert(out.theta.begin(),
                   estimated ? fit_.coefficients[at.mu] : centre);
  if (spec_.stabilise && explodes(fit_.terms)) {
    const Vec y = winsorised(window.y, out.theta[0]);
    Rows calmer = window;
    calmer.y = y;
    GarchSpec plain = spec_;
    plain.stabilise = false;
    out = Garch(plain).estimate(calmer, runtime);
    out.status = first_fault(out.status, Status::kStabilised);
  }
  return out;
}

std::unique_ptr<Forecaster> Garch::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& /*runtime*/) const {
  if (!spec_.has_plain_recursion())
    return general_forecaster(spec_, window, estimate.theta);
  return std::make_unique<GarchForecaster>(spec_, window, estimate.theta);
}

Index Garch::size(const Rows& window) const {
  const GarchLayout at(spec_, window.x.cols());
  return 1 + length(stored_terms(spec_, at, Vec(at.size), 0.0));
}

}  // namespace npvol
