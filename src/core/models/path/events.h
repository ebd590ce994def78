// The effects of the calendar and of known events on a day's log measure. They
// are estimated from each day's departure: its difference from a weighted mean
// of the days on both sides. A gap is a day without trading.
#ifndef NPVOL_CORE_MODELS_PATH_EVENTS_H_
#define NPVOL_CORE_MODELS_PATH_EVENTS_H_

#include <array>

#include "core/models/path/days.h"

namespace npvol {

class Events {
 public:
  // `logs` has NaN on a gap. `known` holds each row's own values. Without
  // `days` the calendar is not used.
  Events(Span logs, MatrixView known, const std::vector<DayKind>& days);

  bool dated() const { return !seasons_.empty(); }
  // The effect on each row of the window. A row is left out when its own
  // seasonal effects are estimated.
  const Vec& in_window() const { return in_window_; }
  double on(const Date& date) const;
  double of(Index j, double value) const {
    return slopes_[j] * (value - centres_[j]);
  }

  // The slope of each known column. With dates, the effects of the year's end
  // and of the seven weekdays follow. A weekday without rows has NaN.
  Vec coefficients() const;
  Matrix covariance() const;

 private:
  void fit_columns(Span logs, MatrixView columns, Vec& departures);
  void fit_weekdays(Span logs, const std::vector<DayKind>& days,
                    Vec& departures);
  void fit_seasons(Span logs, const std::vector<DayKind>& days,
                   Span departures);

  Vec in_window_;
  Vec slopes_;
  Vec centres_;
  Matrix inverse_;
  double noise_ = 0.0;
  std::array<double, 7> weekdays_ = {};
  std::array<double, 7> counts_ = {};
  Vec seasons_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_EVENTS_H_
