// Runs any model over windows of a series.
#ifndef NPVOL_CORE_WINDOW_ENGINE_H_
#define NPVOL_CORE_WINDOW_ENGINE_H_

#include "core/window/model.h"

namespace npvol {

struct Series {
  Span y;  // In the data's units.
  // The covariates. They may have more rows than y, which hold the values that
  // are known in advance.
  MatrixView x;
  Span offset;
  Span shift;  // As in Rows.
  Span days;
  // Whether the forecasts are of y itself. If so, a forecast far outside the
  // range of y is flagged.
  bool measure = false;
};

// The rows from `first` up to before `end`.
struct Window {
  Index first = 0;
  Index end = 0;
  // Whether to estimate the model on this window. If not, the last estimate is
  // used, and `first` is the first row of that estimate's window.
  bool refit = true;
  // Whether a refit is a cold start, which uses nothing from earlier windows.
  // The windows from one cold start to the next run in order on one thread, so
  // the result does not depend on the number of threads.
  bool cold = true;
};

// A column for each window or case, and a row for each step.
struct Forecasts {
  Forecasts(Index steps, Index count)
      : value(steps, count, kNaN), status(steps * count, Status::kOk) {}

  Matrix value;
  std::vector<Status> status;
  // Only for a model whose mean changes over time. `excess` is
  // Forecast::excess, and `outcome` is the square of the model's own error at
  // the target.
  Matrix excess;
  Matrix outcome;
  Matrix tracked;  // The first parameters of each refit.
  Shocks shocks;   // From filter(), one for each column.
};

// The model's forecasts. If Plan::measure is set, a second entry holds the
// forecasts in Forecast::measure.
using Rolled = std::vector<Forecasts>;

struct Plan {
  std::vector<Window> windows;
  Steps steps;
  Index tracked = 0;
  bool moving_mean = false;
  bool measure = false;
};

class Engine {
 public:
  Engine(ModelMaker maker, const Series& series, Runtime runtime);

  // Both use the first `rows` rows. In the methods below, `rows` likewise gives
  // the number of rows on which `estimate` was made.
  Estimate estimate(Index rows) const;
  Index size(Index rows) const;

  // Estimates and forecasts on each window.
  Rolled roll(const Plan& plan) const;

  // Forecasts from the end of each case. A case is a copy of this series, which
  // may have different values in its last rows.
  Forecasts predict(const Estimate& estimate, Index rows,
                    const std::vector<Series>& cases, const Steps& steps) const;

  // outlooks() calls Forecaster::outlook() at the end of each case. paths()
  // calls Forecaster::paths() at the end of the series itself.
  std::vector<ReturnOutlook> outlooks(const Estimate& estimate, Index rows,
                                      const std::vector<Series>& cases,
                                      Index steps) const;
  Matrix paths(const Estimate& estimate, Index rows, MatrixView shocks) const;

  // The one-step forecast and the error of each row from `first` on. With
  // `same_row`, the model explains a row by that row's own covariates, so each
  // forecast refers to the last row that the model is given.
  Forecasts filter(const Estimate& estimate, Index rows, Index first,
                   bool same_row) const;

 private:
  ModelMaker maker_;
  Vec working_;
  Series series_;
  Runtime runtime_;
};

// Turns forecasts of every single step into sums over the steps from 1 to each
// of `horizons`. The status of a sum is the first flag among its steps. If a
// step is missing, the sum has the status of the first missing step.
Forecasts summed(const Forecasts& each, const Steps& horizons);

}  // namespace npvol

#endif  // NPVOL_CORE_WINDOW_ENGINE_H_
