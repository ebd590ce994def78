#include "core/models/path/model.h"

#include <utility>

namespace npvol {
namespace {

class NoForecaster : public Forecaster {
 public:
  Forecast forecast(const Rows& /*rows*/, const Steps& steps) override {
    return Forecast(length(steps));
  }
  Shocks shocks(const Rows& rows, Index first) override {
    return {Vec(rows.size() - first, kNaN), {}};
  }
};

}  // namespace

Index PathModel::size(const Rows& window) const {
  return length(
      path_shapes(spec_.returns, length(PathColumns(spec_, window).lagged())));
}

Estimate PathModel::estimate(const Rows& window, const Runtime& /*runtime*/) {
  days_.move_to(window.days);
  prepared_ = std::make_unique<PathWindow>(spec_, window, days_);
  prepared_for_ = window.y;
  if (prepared_->level.count() < kLeastPathRows)
    return {Vec(size(window), kNaN), Status::kEmpty};
  Vec theta =
      SplineRegression(prepared_->shapes, prepared_->inputs, prepared_->logs)
          .coefficients();
  theta.pop_back();
  return {theta, std::isnan(theta[0]) ? Status::kSingular : Status::kOk};
}

std::unique_ptr<Forecaster> PathModel::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& /*runtime*/) const {
  std::unique_ptr<PathWindow> prepared = std::move(prepared_);
  if (!prepared || prepared_for_.begin() != window.y.begin() ||
      prepared_for_.size() != window.size())
    prepared = std::make_unique<PathWindow>(spec_, window);
  if (std::isnan(estimate.theta[0]) || prepared->level.count() < kLeastPathRows)
    return std::make_unique<NoForecaster>();
  return std::make_unique<PathForecaster>(spec_, window, std::move(*prepared),
                                          estimate.theta);
}

}  // namespace npvol
