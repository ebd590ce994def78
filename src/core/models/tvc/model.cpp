#include "core/models/tvc/model.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/models/har/stable.h"
#include "core/models/tvc/tvc_har.h"

namespace npvol {
namespace {

// The multi-stage forecast of section 3.2. Each forecast joins the data as a
// pseudo-observation, the oldest row leaves, and the model is fitted again at
// the new boundary. Once a stage has been stabilised, it serves for the later
// ones.
class TvcForecaster : public HarForecaster {
 public:
  TvcForecaster(const TvcSpec& spec, const Rows& window, double variance,
                const Runtime& runtime)
      : HarForecaster(spec.form, window, {}, variance),
        smoothing_(spec.smoothing),
        stable_(spec.stable),
        runtime_(runtime) {}

 private:
  void extend(Stages& stages, Index steps) override {
    if (steps <= reached_) return;
    reached_ = steps;
    const Har model = har();
    const Index n = model.rows();
    const Matrix observed = model.design();
    Matrix x(n + steps, model.size());
    for (Index j = 0; j < x.cols(); ++j)
      std::copy_n(observed.col(j).begin(), n, &x(0, j));
    const Matrix future = carry_forward(lines(), window(), steps);
    const Stabiliser stabiliser(model, variance());
    Vec z(model.z.begin(), model.z.end());
    Vec row(model.size());
    Matrix found(steps, model.size());
    stages.status.clear();
    Status status = Status::kOk;
    for (Index k = 0; k < steps; ++k) {
      if (k % 64 == 63) runtime_.poll();
      Vec at_step =
          boundary_coefficients(MatrixView(x).slice(k, n),
                                Span(z).slice(model.lags() + k, n), smoothing_);
      const bool singular = std::isnan(at_step[0]);
      const bool unstable =
          stable_ && !(k == 0 && singular) && !stabiliser.is_stable(at_step);
      if (unstable) {
        status = stabiliser.stabilise(at_step);
      } else if (singular || (status == Status::kOk && !stable_)) {
        status = constant_stages(model, at_step).status[0];
      }
      for (Index j = 0; j < x.cols(); ++j) found(k, j) = at_step[j];
      stages.status.push_back(status);
      if (unstable || singular) break;
      model.regressors(z, k == 0 ? model.x : future,
                       k == 0 ? model.z.size() - 1 : k - 1, row.data());
      for (Index j = 0; j < x.cols(); ++j) x(n + k, j) = row[j];
      z.push_back(dot(row, at_step));
    }
    stages.coefficients =
        Matrix(MatrixView(found).slice(0, length(stages.status)));
  }

  TvcOptions smoothing_;
  bool stable_;
  const Runtime& runtime_;
  Index reached_ = 0;
};

}  // namespace

Estimate TvcHar::estimate(const Rows& window, const Runtime& runtime) {
  const Har har = spec_.form.on(window);
  return {{fit_tvc(har.design(), har.response(), spec_.smoothing, runtime)
               .variance},
          Status::kOk};
}

std::unique_ptr<Forecaster> TvcHar::forecaster(const Rows& window,
                                               const Estimate& estimate,
                                               const Runtime& runtime) const {
  return std::make_unique<TvcForecaster>(spec_, window, estimate.theta[0],
                                         runtime);
}

}  // namespace npvol
