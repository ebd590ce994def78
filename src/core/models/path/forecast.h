// The path model on one window, and its forecasts from there on.
#ifndef NPVOL_CORE_MODELS_PATH_FORECAST_H_
#define NPVOL_CORE_MODELS_PATH_FORECAST_H_

#include <memory>

#include "core/models/path/dynamics.h"
#include "core/models/path/events.h"
#include "core/models/path/ratio.h"
#include "core/models/path/rows.h"

namespace npvol {

// All that comes before the regression.
struct PathWindow {
  PathWindow(const PathSpec& spec, const Rows& window)
      : PathWindow(spec, window, WindowDays(window.days)) {}
  PathWindow(const PathSpec& spec, const Rows& window, const WindowDays& days);

  PathColumns columns;
  PathLevel level;
  Vec logs;  // About their level and free of events.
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
  // Those of the measure are in its log, and NaN on a gap.
  Shocks shocks(const Rows& rows, Index first) override;
  void restart() override;

  // The forecast of each row of the window from the one before, on its own
  // date.
  Vec fitted(const Rows& window);
  // The errors of the rows from `first` on, which have these forecasts.
  Shocks errors(const Rows& rows, Index first, Span forecasts) const;
  // The target's series again, from standard shocks. All else stays as it was.
  Vec simulate(const Rows& window, Span shocks);

 private:
  void catch_up(const Rows& rows);
  double known_effect(Span known) const;
  double event(const Rows& rows, Index t) const;
  // The log of the forecast of the measure on row t, which has been caught up
  // with.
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
