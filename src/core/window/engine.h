// Runs any model over windows of a series.
#ifndef NPVOL_CORE_WINDOW_ENGINE_H_
#define NPVOL_CORE_WINDOW_ENGINE_H_

#include "core/window/model.h"

namespace npvol {

struct Series {
  Span y;  // In the data's units.
  // It may run on beyond y, with what is known in advance of the later rows.
  MatrixView x;
  Span offset;
  Span shift;  // As in Rows.
  Span days;
  // Forecasts are of y itself, so one far outside its range is flagged.
  bool measure = false;
};

// The rows from `first` up to before `end`.
struct Window {
  Index first = 0;
  Index end = 0;
  // Otherwise the last estimate stands, and `first` is that of its window.
  bool refit = true;
  // A refit that takes nothing from the windows before it. From one such start
  // to the next, windows run in order on one thread, so the result is the same
  // on any number.
  bool cold = true;
};

// A column for each window or case, and a row for each step.
struct Forecasts {
  Forecasts(Index steps, Index count)
      : value(steps, count, kNaN), status(steps * count, Status::kOk) {}

  Matrix value;
  std::vector<Status> status;
  // For a model whose mean moves: the excess of Forecast, and the square of the
  // target's own error.
  Matrix excess;
  Matrix outcome;
  Matrix tracked;  // The first parameters of each refit.
  Shocks shocks;   // From filter(), one for each column.
};

// The model's forecasts, and those of Forecast::measure if the plan asks.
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

  // On the first `rows` rows, as are the estimates below.
  Estimate estimate(Index rows) const;
  Index size(Index rows) const;

  // Estimates and forecasts on each window.
  Rolled roll(const Plan& plan) const;

  // Forecasts from the end of each case, which is this series, perhaps with
  // other values on its last rows.
  Forecasts predict(const Estimate& estimate, Index rows,
                    const std::vector<Series>& cases, const Steps& steps) const;

  // The same for Forecaster::outlook(), and for its paths() from the series.
  std::vector<ReturnOutlook> outlooks(const Estimate& estimate, Index rows,
                                      const std::vector<Series>& cases,
                                      Index steps) const;
  Matrix paths(const Estimate& estimate, Index rows, MatrixView shocks) const;

  // The one-step forecast and the error of each row from `first` on. With
  // `same_row`, a forecast is of the last row that it is given.
  Forecasts filter(const Estimate& estimate, Index rows, Index first,
                   bool same_row) const;

 private:
  ModelMaker maker_;
  Vec working_;
  Series series_;
  Runtime runtime_;
};

// The sums over the steps from 1 to each of `horizons`, of forecasts for every
// step. A sum has the first flag of its steps, or that of its first gap.
Forecasts summed(const Forecasts& each, const Steps& horizons);

}  // namespace npvol

#endif  // NPVOL_CORE_WINDOW_ENGINE_H_
