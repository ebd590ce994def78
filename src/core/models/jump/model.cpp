#include "core/models/jump/model.h"

#include <cmath>

#include "core/base/stats.h"
#include "core/window/direct.h"

namespace npvol {
namespace {

Vec changes_of(Span y, bool logged) {
  Vec changes(y.size() - 1);
  double before = logged ? std::log(y[0]) : y[0];
  for (Index t = 0; t < length(changes); ++t) {
    const double after = logged ? std::log(y[t + 1]) : y[t + 1];
    changes[t] = after - before;
    before = after;
  }
  return changes;
}

class JumpForecaster : public Forecaster {
 public:
  JumpForecaster(JumpSpec spec, Span y, const Runtime& runtime)
      : spec_(std::move(spec)),
        levels_(y.slice(0, y.size() - 1)),
        changes_(changes_of(y, spec_.logged)),
        squares_(squares_of(changes_)),
        runtime_(runtime) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const MatrixView now = as_column(rows.y.from(rows.size() - 1));
    return project_directly(
        steps, levels_.size() - 4, runtime_, [&](Index step) {
          const Span squares = Span(squares_).from(step - 1);
          return Projection(
              spec_.total(as_column(levels_.slice(0, squares.size())), squares,
                          now, runtime_));
        });
  }

  Shocks shocks(const Rows& rows, Index first) override {
    Vec errors = changes_of(rows.y.from(first - 1), spec_.logged);
    const Smooth drift = smooth_mean(
        spec_.drift, as_column(levels_), changes_,
        as_column(rows.y.slice(first - 1, length(errors))), runtime_);
    for (Index t = 0; t < length(errors); ++t) errors[t] -= drift.estimate[t];
    return {errors, {}};
  }

 private:
  JumpSpec spec_;
  Span levels_;
  Vec changes_;
  Vec squares_;
  const Runtime& runtime_;
};

}  // namespace

Estimate JumpDiffusion::estimate(const Rows& /*window*/,
                                 const Runtime& /*runtime*/) {
  return {};
}

std::unique_ptr<Forecaster> JumpDiffusion::forecaster(
    const Rows& window, const Estimate& /*estimate*/,
    const Runtime& runtime) const {
  return std::make_unique<JumpForecaster>(spec_, window.y, runtime);
}

}  // namespace npvol
