// The path model on one window, and its forecasts from there on.
#ifndef NPVOL_CORE_MODELS_PATH_FORECAST_H_
#define NPVOL_CORE_MODELS_PATH_FORECAST_H_

#include <memory>

#include "core/models/path/dynamics.h"
#include "core/models/path/events.h"
#include "core/models/path/ratio.h"
#include "core/models/path/rows.h"

namespace npvol {

// Everything that is computed from a window before the regression.
struct PathWindow {
  PathWindow(const PathSpec& spec, const Rows& window)
      : PathWindow(spec, window, WindowDays(window.days)) {}
  PathWindow(const PathSpec& spec, const Rows& window, const WindowDays& days);

  PathColumns columns;
  PathLevel level;
  Vec logs;  // The log measure minus its level and the effects of events.
  Events events;
  PathInputs inputs;
  std::vector<Shape> shapes;
  std::optional<TradingDays> market;
};

class PathForecaster : public Forecaster {
 public:
  PathForecaster(const PathSpec& spec, const Rows& window, PathWindow prepared,
                 const Vec& coefficients);

  Forecast forecast(const Rows& rows, const Steps& steps) override;
  // The shocks of the measure are in logs, and are NaN on a gap.
  Shocks shocks(const Rows& rows, Index first) override;
  void restart() override;

  // The one-step forecast of each row of the window. It uses the row's actual
  // date, and not a predicted date.
  Vec fitted(const Rows& window);
  // The errors of the rows from `first` on, which have these forecasts.
  Shocks errors(const Rows& rows, Index first, Span forecasts) const;
  // Simulates the target series from standard shocks. The other series stay as
  // observed.
  Vec simulate(const Rows& window, Span shocks);

 private:
  void catch_up(const Rows& rows);
  double known_effect(Span known) const;
  double event(const Rows& rows, Index t) const;
  // The log of the forecast of the measure on row t. catch_up() must already
  // have reached that row.
  double log_measure_at(const Rows& rows, Index t);
  Vec relative_squares(const Rows& rows, Index first);
  Forecast forecast_from(const Rows& rows, const Steps& steps);
  std::vector<Vec> lagged_news(const Rows& rows, Span state, Index steps) const;

  PathWindow window_;
  PathDynamics dynamics_;
  double mean_return_;
  std::optional<TradingDays> market_;
  std::unique_ptr<VarianceRatio> ratio_;
  bool restarted_ = false;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_FORECAST_H_
