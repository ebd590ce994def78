#include "core/models/nonneg/model.h"

#include <algorithm>
#include <optional>

#include "core/base/stats.h"

namespace npvol {
namespace {

double midrange(Span values) {
  const auto [lowest, highest] =
      std::minmax_element(values.begin(), values.end());
  return 0.5 * (*lowest + *highest);
}

Vec extremes_of(Span logs) {
  Vec extremes = {kInf, -kInf, logs[0]};
  for (Index t = 1; t < logs.size(); ++t) {
    extremes[0] = std::min(extremes[0], logs[t] - logs[t - 1]);
    extremes[1] = std::max(extremes[1], logs[t] - logs[t - 1]);
    extremes[2] = std::max(extremes[2], logs[t]);
  }
  return extremes;
}

class NonnegForecaster : public Forecaster {
 public:
  NonnegForecaster(Span logs, double lambda, Index paths,
                   const Runtime& runtime)
      : paths_(paths),
        centre_(midrange(logs)),
        model_(less(logs, centre_), lambda),
        runtime_(runtime) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const Vec means =
        means_from(rows.y[rows.size() - 1] - centre_, steps.back());
    Forecast out(length(steps));
    for (Index k = 0; k < length(steps); ++k)
      out.value[k] = std::exp(centre_) * means[steps[k] - 1];
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    const double lambda = model_.lambda();
    const Vec& v = model_.residuals();
    const auto n = static_cast<double>(v.size());
    const double sd = std::sqrt(variance_of(v) * n / (n - 1.0));
    Shocks out = {{},
                  Vec(rows.size() - first, std::exp(lambda * centre_) * sd)};
    for (Index t = first; t < rows.size(); ++t)
      out.residual.push_back(std::exp(lambda * rows.y[t]) -
                             model_.phi() * std::exp(lambda * rows.y[t - 1]));
    return out;
  }

 private:
  Vec means_from(double log_y, Index steps) {
    constexpr Index kMostKept = 300;
    if (steps == 1 || steps > kMostKept) {
      const Matrix paths = forecast_paths(model_, log_y, steps, kNaN, runtime_);
      return {paths.col(0).begin(), paths.col(0).end()};
    }
    if (!kept_ || kept_->steps() < steps) kept_.emplace(model_, steps, paths_);
    return kept_->from(log_y);
  }

  Index paths_;
  double centre_;
  PowerModel model_;
  std::optional<MeanPaths> kept_;
  const Runtime& runtime_;
};

}  // namespace

Nonneg::Nonneg(NonnegSpec spec) : spec_(std::move(spec)) {
  for (Index j = 0; j < spec_.ranges.cols(); ++j)
    searches_.push_back(lambda_search(spec_.ranges(0, j), spec_.ranges(1, j)));
}

Estimate Nonneg::estimate(const Rows& window, const Runtime& runtime) {
  const Vec logs = less(window.y, midrange(window.y));
  const PredictionLoss loss(logs, spec_.absolute);
  // A new extreme reshapes the loss, and the absolute loss has kinks.
  const Vec extremes = extremes_of(window.y);
  const bool afresh = spec_.absolute || extremes != extremes_;
  extremes_ = extremes;
  Estimate out = {{spec_.lambda, kNaN}, Status::kOk};
  double least = kNaN;
  for (MinimumTracker& search : searches_) {
    if (afresh) search.forget();
    const Search found = search.search([&](double lambda) {
      runtime.poll();
      return loss(lambda);
    });
    out.theta.insert(out.theta.end(), {found.best.at, found.best.value,
                                       static_cast<double>(found.edge)});
    if (found.best.value >= least) continue;
    least = found.best.value;
    out.theta[0] = found.best.at;
    out.status = found.edge != 0 ? Status::kEdge : Status::kOk;
  }
  const double lambda = out.theta[0];
  out.theta[1] = std::exp(lambda * extremes[lambda > 0.0 ? 0 : 1]);
  return out;
}

std::unique_ptr<Forecaster> Nonneg::forecaster(const Rows& window,
                                               const Estimate& estimate,
                                               const Runtime& runtime) const {
  return std::make_unique<NonnegForecaster>(window.y, estimate.theta[0],
                                            spec_.paths, runtime);
}

}  // namespace npvol
