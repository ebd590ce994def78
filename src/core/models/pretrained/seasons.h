// Seasonal inputs that are estimated from an asset's own past: its weekday
// effects, and the spikes that recur every quarter or year, such as earnings
// days.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_SEASONS_H_
#define NPVOL_CORE_MODELS_PRETRAINED_SEASONS_H_

#include <array>

#include "core/models/pretrained/means.h"

namespace npvol {

class Seasons {
 public:
  // Without dates, 63 rows stand for the 91 days of a quarter.
  explicit Seasons(bool dated) : dated_(dated) {}

  // A row's `surprise` is the log of its variance divided by the level before
  // that row. Its `spike` grows with the unusual part of the surprise. `day`
  // counts from 1970-01-01, and is ignored without dates.
  void add(double day, double surprise, double spike);
  void append_inputs(Vec& inputs) const;

 private:
  // A value for each of the last 512 days.
  class Days {
   public:
    double& operator[](Index day) { return values_[place(day)]; }
    double operator[](Index day) const { return values_[place(day)]; }
    double sum(Index first, Index last) const;

   private:
    static std::size_t place(Index day) {
      return static_cast<std::size_t>(day) % kKept;
    }
    static constexpr std::size_t kKept = 512;
    std::array<double, kKept> values_ = {};
  };

  void record(Index day, double surprise, double spike);
  // The day of the row that is `rows` rows ahead, assuming no holidays.
  Index day_ahead(Index rows) const;
  void append_spikes(Vec& inputs) const;
  void append_calendar(Vec& inputs) const;

  bool dated_;
  Index rows_ = 0;
  Index today_ = 0;
  Index yesterday_ = 0;
  Days spikes_;
  // Fading means over the same day of earlier quarters, or of earlier years.
  Days quarterly_;
  Days yearly_;
  Days yearly_surprise_;
  // How strongly spikes have recurred on the day, and in the week, when they
  // were expected.
  FadingMean on_the_day_{512.0};
  FadingMean in_the_week_{512.0};
  FadingMeans recent_{4.0, 12.0, 512.0};
  std::vector<FadingMean> weekdays_{7, FadingMean(100.0)};
  // For Saturday and Sunday, the last such day with a row.
  std::array<double, 2> weekend_ = {-kInf, -kInf};
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PRETRAINED_SEASONS_H_
