#include "core/models/additive/model.h"

#include <map>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/window/direct.h"

namespace npvol {
namespace {

// The demeaned returns and the covariates of `count` rows.
Matrix inputs_of(const Rows& rows, double centre, Index first, Index count) {
  Matrix inputs(count, 1 + rows.x.cols());
  for (Index t = 0; t < count; ++t) {
    inputs(t, 0) = rows.y[first + t] - centre;
    for (Index j = 0; j < rows.x.cols(); ++j)
      inputs(t, 1 + j) = rows.x(first + t, j);
  }
  return inputs;
}

struct StepRegression {
  StepRegression(const Matrix& inputs, Span squares, AdditiveSpec spec,
                 const Runtime& runtime)
      : basis(inputs, spec),
        fit(fit_additive(basis, inputs, squares, runtime)) {}

  AdditiveBasis basis;
  AdditiveFit fit;
};

class AdditiveForecaster : public Forecaster {
 public:
  AdditiveForecaster(AdditiveSpec spec, const Rows& window, double centre,
                     const Runtime& runtime)
      : spec_(spec),
        window_(window),
        centre_(centre),
        squares_(squares_of(less(window.y, centre))),
        runtime_(runtime) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const Matrix now = inputs_of(rows, centre_, rows.size() - 1, 1);
    const Index furthest =
        window_.size() - 3 * spec_.knots * (2 + rows.x.cols());
    return project_directly(steps, furthest, runtime_, [&](Index step) {
      if (regressions_.count(step) == 0) {
        regressions_.try_emplace(
            step, inputs_of(window_, centre_, 0, window_.size() - step),
            Span(squares_).from(step), spec_, runtime_);
      }
      const auto& [basis, fit] = regressions_.at(step);
      const Matrix slopes = basis.slopes(now, fit.coefficients);
      return Projection(basis.variance(slopes, fit.coefficients)[0],
                        fit.status);
    });
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {less(rows.y.from(first), centre_), {}};
  }

 private:
  AdditiveSpec spec_;
  Rows window_;
  double centre_;
  Vec squares_;
  const Runtime& runtime_;
  std::map<Index, StepRegression> regressions_;
};

}  // namespace

Estimate Additive::estimate(const Rows& window, const Runtime& /*runtime*/) {
  return {{mean(window.y)}, Status::kOk};
}

std::unique_ptr<Forecaster> Additive::forecaster(const Rows& window,
                                                 const Estimate& estimate,
                                                 const Runtime& runtime) const {
  return std::make_unique<AdditiveForecaster>(spec_, window, estimate.theta[0],
                                              runtime);
}

}  // namespace npvol
