// The windows of a backtest, run on threads.
#ifndef NPVOL_CORE_BASE_WINDOWS_H_
#define NPVOL_CORE_BASE_WINDOWS_H_

#include "core/base/runtime.h"
#include "core/base/status.h"

namespace npvol {

struct BacktestWindow {
  Index first;
  Index rows;  // From `first` through the origin.
  bool refit;
  bool cold;  // A refit that takes nothing from the windows before it.
};

struct Rolled {
  Rolled(Index steps, Index windows, Index terms)
      : forecast(steps, windows, kNaN),
        status(steps * windows, Status::kOk),
        tracked(terms, windows, kNaN) {}
  void set(Index step, Index window, double value, Status state) {
    forecast(step, window) = value;
    status[step + window * forecast.rows()] = state;
  }

  Matrix forecast;
  std::vector<Status> status;
  Matrix tracked;
};

// Calls visit(i, params) on each window. A run of windows from one cold start
// to the next shares its `params`, and runs in order on one thread.
template <typename Params, typename Visit>
void roll_windows(const std::vector<BacktestWindow>& windows,
                  const Runtime& runtime, const Visit& visit) {
  std::vector<Index> starts;
  for (Index i = 0; i < length(windows); ++i) {
    if (i == 0 || windows[i].cold) starts.push_back(i);
  }
  starts.push_back(length(windows));
  parallel_for(length(starts) - 1, runtime, [&](Index run) {
    Params params;
    for (Index i = starts[run]; i < starts[run + 1]; ++i) visit(i, params);
  });
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_WINDOWS_H_
