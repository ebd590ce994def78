#include "core/models/tilted/model.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/window/direct.h"

namespace npvol {
namespace {

// The regression of each row of a window on its state.
class StateRegression {
 public:
  StateRegression(TiltedSpec settings, const Rows& window,
                  const Runtime& threads)
      : spec(std::move(settings)),
        runtime(threads),
        y(window.y.from(spec.lags)),
        x(states(window, spec.lags)) {}

  // The covariates, or else the lags, of each row from `first` on.
  Matrix states(const Rows& rows, Index first) const {
    if (spec.lags == 0) return Matrix(rows.x.slice(first, rows.size() - first));
    return lagged_values(rows.y.slice(0, rows.size() - 1), spec.lags, first);
  }

  Vec means(MatrixView at) const {
    if (spec.mean != TiltedMean::kEstimate) return Vec(at.rows(), 0.0);
    return smooth_mean(spec.mean_smoother, x, y, at, runtime).estimate;
  }

  Vec residuals(const Rows& rows, Index first) const {
    Vec errors = means(states(rows, first));
    for (Index i = 0; i < length(errors); ++i) {
      const bool known = spec.mean == TiltedMean::kKnown;
      errors[i] =
          rows.y[first + i] - (known ? rows.offset[first + i] : errors[i]);
    }
    return errors;
  }

  const TiltedSpec spec;
  const Runtime& runtime;
  const Span y;
  const Matrix x;
};

class TiltedForecaster : public Forecaster {
 public:
  TiltedForecaster(const TiltedSpec& spec, const Rows& window, Span residuals,
                   const Runtime& runtime)
      : line_(spec, window, runtime),
        centre_(mean(window.y)),
        squares_(squares_of(residuals)),
        swings_(residuals.size()) {
    for (Index i = 0; i < residuals.size(); ++i)
      swings_[i] = line_.y[i] - residuals[i] - centre_;
  }

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const TiltedSpec& spec = line_.spec;
    const Matrix now = spec.lags == 0
                           ? line_.states(rows, rows.size() - 1)
                           : lagged_values(rows.y, spec.lags, rows.size());
    const Index least = least_pairs(spec.variance.smoother.options, 5);
    const bool known = spec.mean == TiltedMean::kKnown;
    const double latest =
        (known ? rows.offset[rows.size() - 1] : line_.means(now)[0]) - centre_;
    const Index furthest = length(squares_) + 1 - least;
    Forecast out = project_blocks(
        steps, spec.block_ends, furthest, line_.runtime,
        [&](Block block) { return Projection(function_of(block)(now)); });
    out.excess.assign(steps.size(), kNaN);
    for (Index k = 0; k < length(steps) && steps[k] <= furthest; ++k)
      out.excess[k] = excess_at(steps[k], latest);
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {line_.residuals(rows, first), {}};
  }

 private:
  // A variance function, and the mean squares that it views.
  struct BlockFunction {
    BlockFunction(const StateRegression& line, Vec means)
        : squares(std::move(means)),
          function(line.spec.variance,
                   MatrixView(line.x).slice(0, length(squares)), squares,
                   line.runtime) {}

    Vec squares;
    VarianceFunction function;
  };

  // The first few are kept, since an additive or shaped one is slow to fit.
  const VarianceFunction& function_of(Block block) {
    constexpr Index kKept = 32;
    const Index place = std::min(block.last, kKept + 1) - 1;
    std::optional<BlockFunction>& kept = functions_[place];
    // A row's state is already that of its first step.
    --block.first;
    --block.last;
    if (!kept || place == kKept) kept.emplace(line_, block.outcomes(squares_));
    return kept->function;
  }

  // The expected square of the mean's distance from the window's own, `step`
  // rows on, by a line through that distance as it last stood.
  double excess_at(Index step, double latest) const {
    // A known mean is last seen on the origin's own row.
    const Index gap = line_.spec.mean == TiltedMean::kKnown ? step : step - 1;
    const Span after = Span(swings_).from(gap);
    const Span before = Span(swings_).slice(0, after.size());
    const double from = mean(before);
    const double to = mean(after);
    const double cross =
        dot(before, after) / static_cast<double>(after.size()) - from * to;
    const double spread = mean_square(before, from);
    const double slope = spread > 1e-12 * from * from ? cross / spread : 0.0;
    return std::pow(to + slope * (latest - from), 2) +
           std::max(mean_square(after, to) - slope * cross, 0.0);
  }

  StateRegression line_;
  double centre_;
  Vec squares_;
  Vec swings_;  // Each row's mean less the window's.
  std::map<Index, std::optional<BlockFunction>> functions_;
};

}  // namespace

Estimate Tilted::estimate(const Rows& window, const Runtime& runtime) {
  return {StateRegression(spec_, window, runtime).residuals(window, spec_.lags),
          Status::kOk};
}

std::unique_ptr<Forecaster> Tilted::forecaster(const Rows& window,
                                               const Estimate& estimate,
                                               const Runtime& runtime) const {
  return std::make_unique<TiltedForecaster>(spec_, window, estimate.theta,
                                            runtime);
}

Matrix simulate_tilted(const TiltedSpec& spec, const Rows& window,
                       Span residuals, MatrixView shocks,
                       const Runtime& runtime) {
  const StateRegression line(spec, window, runtime);
  const Vec squares = squares_of(residuals);
  const VarianceFunction variance(spec.variance, line.x, squares, runtime);
  const auto [lowest, highest] =
      std::minmax_element(line.x.values().begin(), line.x.values().end());
  Matrix paths(shocks.rows(), shocks.cols());
  Matrix state(shocks.cols(), spec.lags);
  for (Index p = 0; p < paths.cols(); ++p)
    std::copy_n(window.y.begin(), spec.lags, &paths(0, p));
  for (Index t = spec.lags; t < paths.rows(); ++t) {
    for (Index j = 0; j < spec.lags; ++j) {
      for (Index p = 0; p < paths.cols(); ++p)
        state(p, j) = std::clamp(paths(t - 1 - j, p), *lowest, *highest);
    }
    const Vec means = line.means(state);
    const Vec variances = variance(state).estimate;
    for (Index p = 0; p < paths.cols(); ++p) {
      const double centre =
          spec.mean == TiltedMean::kKnown ? window.offset[t] : means[p];
      paths(t, p) =
          centre + std::sqrt(std::fmax(variances[p], 0.0)) * shocks(t, p);
    }
  }
  return paths;
}

}  // namespace npvol
