// What a model gives the window engine: one routine that estimates, and one
// that forecasts. To prevent look-ahead bias, neither routine sees any row
// after the forecast origin, except for covariates that are known in advance.
#ifndef NPVOL_CORE_WINDOW_MODEL_H_
#define NPVOL_CORE_WINDOW_MODEL_H_

#include <functional>
#include <memory>
#include <utility>

#include "core/base/runtime.h"
#include "core/base/status.h"

namespace npvol {

// A run of rows that ends at an origin. Row t of x acts on row t + 1 of y.
struct Rows {
  Index size() const { return y.size(); }

  Span y;  // On the model's working scale.
  MatrixView x;
  Span offset;  // Each row's known mean; may be empty.
  // For each covariate, the number of rows by which its values were shifted
  // down: k - 1 for lag k, and -1 for a covariate that is known in advance.
  Span shift;
  // The rows of x after the origin, with NaN for what is not known there.
  MatrixView later;
  Span days = {};  // Since 1970-01-01, for a model that asks; may be empty.
};

// Parameters, in an order that the model's header states.
struct Estimate {
  Vec theta;
  Status status = Status::kOk;
};

// The steps ahead to forecast, in ascending order. The next row is step one.
using Steps = std::vector<Index>;

struct Forecast {
  explicit Forecast(Index steps, Status state = Status::kOk)
      : value(steps, kNaN), status(steps, state) {}

  Vec value;
  std::vector<Status> status;
  // Only for a model whose mean changes over time: the expected squared
  // deviation of the return from the window's mean, minus the variance.
  Vec excess;
  // Only for a model of the variance that also forecasts a realized measure:
  // the forecasts of that measure.
  Vec measure;
};

// Errors on the working scale, and their standard deviations. If `sd` is empty,
// the one-step forecast is the variance of the error.
struct Shocks {
  Vec residual;
  Vec sd;
};

// For each step beyond an origin: the expected return, its variance, and the
// variance of the sum of the returns up to that step.
struct ReturnOutlook {
  Vec mean;
  Vec variance;
  Vec summed_variance;
};

// Makes forecasts from one estimate and the window that it was made on. The
// rows that it is given begin where that window began, and grow from call to
// call. So it may keep a state between calls.
class Forecaster {
 public:
  virtual ~Forecaster() = default;

  virtual Forecast forecast(const Rows& rows, const Steps& steps) = 0;
  // The one-step errors of the rows from `first` on.
  virtual Shocks shocks(const Rows& rows, Index first) = 0;
  // Forgets the state, before rows that differ from the last ones.
  virtual void restart() {}
  virtual bool may_be_negative() const { return false; }

  // outlook() and paths() return nothing, unless the model describes the whole
  // process of the returns.
  virtual ReturnOutlook outlook(const Rows& /*rows*/, Index /*steps*/) {
    return {};
  }
  // Simulates the later returns, with one path for each column of standardised
  // shocks.
  virtual Matrix paths(const Rows& /*rows*/, MatrixView /*shocks*/) {
    return {};
  }
};

class Model {
 public:
  virtual ~Model() = default;

  // Successive windows overlap, so a search may start from the last result.
  virtual Estimate estimate(const Rows& window, const Runtime& runtime) = 0;
  // The window's data and the runtime stay alive for as long as the result
  // does.
  virtual std::unique_ptr<Forecaster> forecaster(
      const Rows& window, const Estimate& estimate,
      const Runtime& runtime) const = 0;

  // The number of parameters for a window.
  virtual Index size(const Rows& window) const = 0;
  // A value of the series on the working scale.
  virtual double working(double y) const { return y; }
};

// A model that has nothing to estimate.
class FixedModel : public Model {
 public:
  Estimate estimate(const Rows& /*window*/,
                    const Runtime& /*runtime*/) override {
    return {};
  }
  Index size(const Rows& /*window*/) const override { return 0; }
};

// Each thread makes its own.
using ModelMaker = std::function<std::unique_ptr<Model>()>;

template <typename Kind, typename Spec>
ModelMaker maker_of(Spec spec) {
  return [spec = std::move(spec)] { return std::make_unique<Kind>(spec); };
}

}  // namespace npvol

#endif  // NPVOL_CORE_WINDOW_MODEL_H_
