// The calendar features of the days in a window.
#ifndef NPVOL_CORE_MODELS_PATH_DAYS_H_
#define NPVOL_CORE_MODELS_PATH_DAYS_H_

#include <array>
#include <optional>

#include "core/base/calendar.h"

namespace npvol {

// Days share a seasonal effect in four ways: they have the same date, they are
// the same n-th weekday of the same month of a year, or of a quarter, or they
// are a multiple of 13 weeks apart.
constexpr int kSeasonKinds = 4;
constexpr std::array<int, kSeasonKinds + 1> kSeasonStarts = {0, 372, 792, 897,
                                                             988};
constexpr int kSeasonKeys = kSeasonStarts.back();

struct DayKind {
  explicit DayKind(const Date& date);

  std::array<int, kSeasonKinds> seasons = {};
  int weekday;
  bool ends_year;
};

class WindowDays {
 public:
  WindowDays() = default;
  // From the days since 1970-01-01.
  explicit WindowDays(Span days) { move_to(days); }

  // Updates this object to describe `days`. This is fast if the days begin
  // within the previous window and continue it.
  void move_to(Span days);

  // Both are empty unless the days are mostly one day apart.
  const std::vector<DayKind>& kinds() const { return kinds_; }
  const std::optional<TradingDays>& market() const { return market_; }

 private:
  Vec days_;
  std::vector<DayKind> kinds_;
  std::optional<TradingDays> market_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_DAYS_H_
