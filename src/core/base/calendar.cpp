#include "core/base/calendar.h"

#include <algorithm>
#include <cmath>

namespace npvol {
namespace {

constexpr Index kEpoch = 719468;  // From 1 March of the year 0 to 1970.
constexpr Index kEra = 146097;    // The days in 400 years.

// Where each kind of key starts in the one table. Key 0 is no key.
constexpr int kByDate = 1;
constexpr int kByNth = kByDate + 12 * 31;
constexpr int kByLast = kByNth + 12 * 35;
constexpr int kByEaster = kByLast + 12 * 7;
constexpr int kEasterReach = 70;

Index floor_divide(Index a, Index b) { return a / b - (a % b < 0 ? 1 : 0); }

Index day_number(double days) {
  return static_cast<Index>(std::floor(std::fmax(std::fmin(days, 1e9), -1e9)));
}

int weekday_of(Index number) {
  return static_cast<int>(number + 3 - 7 * floor_divide(number + 3, 7));
}

// The days from 1 March of an era's first year to that of a later one.
Index days_before(Index year) {
  return 365 * year + floor_divide(year, 4) - floor_divide(year, 100) +
         floor_divide(year, 400);
}

int month_length(int year, int month) {
  static constexpr std::array kDays = {31, 28, 31, 30, 31, 30,
                                       31, 31, 30, 31, 30, 31};
  const bool longer =
      month == 1 && year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  return kDays[month] + (longer ? 1 : 0);
}

// Easter Sunday, by the Gregorian computus.
Index easter(int year) {
  const int century = year / 100;
  const int drift = century - century / 4 - (8 * century + 13) / 25;
  int moon = (19 * (year % 19) + drift + 15) % 30;
  if (moon == 29 || (moon == 28 && year % 19 > 10)) --moon;
  const Index full = days_before(year) - kEpoch + 20 + moon;
  return full + 7 - (weekday_of(full) + 1) % 7;
}

// The weekdays on which a market is open.
std::array<bool, 7> open_weekdays(Span days) {
  const double last = days[days.size() - 1];
  std::array<int, 7> seen = {};
  for (Index t = days.size() - 1; t >= 0 && days[t] > last - 140.0; --t)
    ++seen[weekday_of(day_number(days[t]))];
  // Under a week of days shows no weekend, and the usual one is taken.
  if (last - days[0] < 6.0 && seen[5] + seen[6] == 0)
    std::fill_n(seen.begin(), 5, 1);
  const int most = *std::max_element(seen.begin(), seen.end());
  std::array<bool, 7> open = {};
  for (int k = 0; k < 7; ++k) open[k] = 10 * seen[k] > 3 * most;
  return open;
}

// The first and the last date that tell of a market's holidays.
Index first_telling(Span days) {
  return day_number(std::max(days[0], days[days.size() - 1] - 1826.0));
}

Index last_telling(Span days) { return day_number(days[days.size() - 1]); }

}  // namespace

// Years are counted from March, which puts the leap day last.
Date::Date(double days)
    : number(day_number(days)), weekday(weekday_of(number)) {
  Index years = floor_divide(400 * (number + kEpoch) + 800, kEra);
  if (days_before(years) > number + kEpoch) --years;
  const auto into = static_cast<int>(number + kEpoch - days_before(years));
  const int from_march = (5 * into + 2) / 153;
  day = into - (153 * from_march + 2) / 5 + 1;
  month = (from_march + 2) % 12;
  year = static_cast<int>(years) + (month < 2 ? 1 : 0);
}

int Date::days_in_month() const { return month_length(year, month); }

double civil_day(int year, int month, int day) {
  if (year < 1 || month < 1 || month > 12 || day < 1 ||
      day > month_length(year, month - 1))
    return kNaN;
  const int since_march = (153 * ((month + 9) % 12) + 2) / 5 + day - 1;
  return static_cast<double>(days_before(year - (month < 3 ? 1 : 0)) - kEpoch +
                             since_march);
}

TradingDays::TradingDays(Span days)
    : open_(open_weekdays(days)), shut_(kByEaster + 2 * kEasterReach, 0) {
  count(days, first_telling(days), last_telling(days), 1);
}

void TradingDays::move_on(Span before, Span days) {
  if (open_weekdays(days) != open_ ||
      first_telling(days) > last_telling(before)) {
    *this = TradingDays(days);
    return;
  }
  count(before, first_telling(before), first_telling(days) - 1, -1);
  count(days, last_telling(before) + 1, last_telling(days), 1);
}

void TradingDays::count(Span days, Index first, Index last, int sign) {
  const double* next = days.begin();
  for (Date date(static_cast<double>(first)); date.number <= last;
       date.advance()) {
    if (!open_[date.weekday]) continue;
    const auto number = static_cast<double>(date.number);
    while (next + 1 < days.end() && *next < number) ++next;
    const int step = *next < number + 1.0 ? -2000 : 1;
    for (const int key : keys(date)) shut_[key] += sign * step;
  }
  shut_[0] = 0;
}

std::array<int, TradingDays::kKeys> TradingDays::keys(const Date& date) {
  if (date.year != easter_year_) {
    easter_year_ = date.year;
    easter_ = easter(date.year);
  }
  const Index since = date.number - easter_;
  const int weekday = 7 * date.month + date.weekday;
  return {kByDate + 31 * date.month + date.day - 1,
          kByNth + 5 * weekday + date.nth(),
          date.day > 21 && date.day + 7 > date.days_in_month()
              ? kByLast + weekday
              : 0,
          std::abs(since) < kEasterReach
              ? kByEaster + kEasterReach + static_cast<int>(since)
              : 0};
}

bool TradingDays::is_holiday(const Date& date) {
  const std::array<int, kKeys> of_date = keys(date);
  return std::any_of(of_date.begin(), of_date.end(),
                     [&](int key) { return shut_[key] > 1; });
}

Date TradingDays::after(Date date) {
  // No closure is foreseen to last over two weeks.
  for (int passed = 0;; ++passed) {
    date.advance();
    if (open_[date.weekday] && (passed >= 14 || !is_holiday(date))) return date;
  }
}

}  // namespace npvol
