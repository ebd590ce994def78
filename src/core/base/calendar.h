// Dates, and the days on which a market is open.
#ifndef NPVOL_CORE_BASE_CALENDAR_H_
#define NPVOL_CORE_BASE_CALENDAR_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

// A day of the Gregorian calendar.
struct Date {
  // From the days since 1970-01-01.
  explicit Date(double days);

  void advance();
  int days_in_month() const;
  // How many earlier days of this month have the same weekday, from 0 to 4.
  int nth() const { return (day - 1) / 7; }

  Index number;  // Days since 1970-01-01.
  int weekday;   // Monday is 0.
  int year = 0;
  int month = 0;  // January is 0.
  int day = 0;
};

inline void Date::advance() {
  ++number;
  weekday = weekday == 6 ? 0 : weekday + 1;
  if (++day <= 28 || day <= days_in_month()) return;
  day = 1;
  month = (month + 1) % 12;
  if (month == 0) ++year;
}

// Days since 1970-01-01, or NaN if there is no such date. January is 1.
double civil_day(int year, int month, int day);

// Infers a market's calendar from the dates of its data. The market is open on
// the weekdays on which it traded in its last 20 weeks. A holiday is a day on
// which it was closed every time in the last five years, and at least twice. A
// holiday may be defined by its date, as the n-th or last such weekday of a
// month, or by its distance from Easter.
class TradingDays {
 public:
  // Ascending days since 1970-01-01.
  explicit TradingDays(Span days);

  // Updates the calendar to the one that `days` would give. `before` must be
  // the days that gave the present state. `days` must begin within `before`,
  // and continue it.
  void move_on(Span before, Span days);

  // The next day that it is open.
  Date after(Date date);
  // Whether it is open on this weekday, holidays apart. Monday is 0.
  bool opens_on(int weekday) const { return open_[weekday]; }

 private:
  static constexpr int kKeys = 4;
  // Adds the dates from `first` to `last` to the counts, or takes them off.
  void count(Span days, Index first, Index last, int sign);
  std::array<int, kKeys> keys(const Date& date);
  bool is_holiday(const Date& date);

  std::array<bool, 7> open_ = {};
  // For each key (a rule that may define a holiday), the number of times that
  // the market was closed. It is far below zero if the market ever traded.
  std::vector<int> shut_;
  int easter_year_ = 0;
  Index easter_ = 0;
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_CALENDAR_H_
