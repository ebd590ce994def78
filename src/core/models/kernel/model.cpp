#include "core/models/kernel/model.h"

#include <algorithm>

#include "core/base/stats.h"
#include "core/window/direct.h"

namespace npvol {
namespace {

class KernelForecaster : public Forecaster {
 public:
  KernelForecaster(KernelSpec spec, const Rows& window, double centre,
                   const Runtime& runtime)
      : spec_(std::move(spec)),
        centre_(centre),
        state_(state_of(window, 0)),
        squares_(squares_of(less(window.y, centre))),
        runtime_(runtime) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const Matrix now = state_of(rows, rows.size() - spec_.lags);
    const Index least = least_pairs(spec_.smoother.options, 2);
    const Span squares = Span(squares_).from(length(squares_) - state_.rows());
    return project_blocks(steps, spec_.block_ends, state_.rows() - least,
                          runtime_, [&](Block block) {
                            const Vec outcomes = block.outcomes(squares);
                            return Projection(spec_.smoother(
                                MatrixView(state_).slice(0, length(outcomes)),
                                outcomes, now, runtime_));
                          });
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {less(rows.y.from(first), centre_), {}};
  }

 private:
  // What the variance is a function of, at the end of each row from `first` on
  // that has its lags.
  Matrix state_of(const Rows& rows, Index first) const {
    if (rows.x.cols() > 0)
      return Matrix(rows.x.slice(first, rows.size() - first));
    return lagged_values(less(rows.y.from(first), centre_), spec_.lags,
                         spec_.lags);
  }

  KernelSpec spec_;
  double centre_;
  Matrix state_;
  Vec squares_;
  const Runtime& runtime_;
};

}  // namespace

Estimate KernelVolatility::estimate(const Rows& window,
                                    const Runtime& /*runtime*/) {
  return {{mean(window.y)}, Status::kOk};
}

std::unique_ptr<Forecaster> KernelVolatility::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& runtime) const {
  return std::make_unique<KernelForecaster>(spec_, window, estimate.theta[0],
                                            runtime);
}

}  // namespace npvol
