#include "core/input/stamps.h"

#include <array>
#include <cmath>
#include <cstring>

#include "core/base/calendar.h"
#include "core/input/cursor.h"

namespace npvol {
namespace {

// The place, from one, of the name that `word` begins; or else zero.
template <std::size_t Size>
int place_among(const std::array<std::string_view, Size>& names,
                std::string_view word) {
  for (std::size_t i = 0; i < Size && word.size() >= 3; ++i) {
    if (names[i].substr(0, word.size()) == word) return static_cast<int>(i) + 1;
  }
  return 0;
}

void skip_weekday(Cursor& at) {
  constexpr std::array<std::string_view, 7> kDays = {
      "MONDAY", "TUESDAY",  "WEDNESDAY", "THURSDAY",
      "FRIDAY", "SATURDAY", "SUNDAY"};
  Cursor ahead = at;
  ahead.skip(" ,(");
  if (ahead.at_digit() || place_among(kDays, ahead.word()) == 0) return;
  ahead.skip(",.)");
  at = ahead;
}

// A number, or a month's name, which has no digits. Neither if it is empty.
struct Part {
  int value = 0;
  int digits = 0;

  bool empty() const { return value == 0 && digits == 0; }
  bool is_name() const { return value > 0 && digits == 0; }
  bool is_small() const { return digits == 1 || digits == 2; }
  bool is_year() const { return digits == 2 || digits == 4; }
};

Part take_part(Cursor& at) {
  constexpr std::array<std::string_view, 12> kMonths = {
      "JANUARY", "FEBRUARY", "MARCH",     "APRIL",   "MAY",      "JUNE",
      "JULY",    "AUGUST",   "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"};
  const Cursor::Number number = at.number(8);
  Cursor ahead = at;
  const std::string word = ahead.word();
  if (number.digits > 0) {
    if (word == "ST" || word == "ND" || word == "RD" || word == "TH")
      at = ahead;
    return {static_cast<int>(number.value), number.digits};
  }
  const int month = place_among(kMonths, word);
  if (month > 0) at = ahead;
  return {month, 0};
}

class DateReader {
 public:
  DateReader(Cursor& at, DateOrder order, int last_year)
      : at_(at), order_(order), last_year_(last_year) {}

  Stamp read() {
    if (at_.take("Qq") != 0) {
      const Part quarter = take_part(at_);
      at_.skip(" -/");
      return period(take_part(at_), quarter, 3);
    }
    const Part first = take_part(at_);
    if (first.empty()) return {};
    if (first.digits == 8) return compact(first.value);
    const char separator = at_.skip(first.is_name() ? "-/., " : "-/. ");
    Cursor ahead = at_;
    const std::string unit = ahead.word();
    if (unit == "Q" || unit == "M") {
      at_ = ahead;
      return period(first, take_part(at_), unit == "Q" ? 3 : 1);
    }
    const Part second = take_part(at_);
    const bool named = first.is_name() || second.is_name();
    if (at_.done() && (named || separator == '-' || separator == '/'))
      return first.digits == 4 ? period(first, second, 1)
                               : period(second, first, 1);
    at_.skip(named ? "-/., " : "-/. ");
    const Part third = take_part(at_);
    at_.take(".");
    return named ? worded(first, second, third)
                 : numbered(first, second, third, separator);
  }

 private:
  Stamp date(Part year, int month, int day,
             DateForm form = DateForm::kFixed) const {
    if (year.digits == 2)
      year.value = last_year_ - (last_year_ - year.value) % 100;
    return {form, civil_day(year.value, month, day), {}};
  }

  Stamp period(Part year, Part count, int months) const {
    const int month = (count.value - 1) * months + 1;
    const bool shaped = year.digits == 4 && year.value >= 1600 &&
                        year.value < 2200 && count.digits <= 2 && month >= 1 &&
                        month <= 12;
    return shaped ? date(year, month, 1) : Stamp();
  }

  Stamp compact(int value) const {
    const int year = value / 10000;
    const int month = value / 100 % 100;
    const int day = value % 100;
    const bool shaped = year >= 1800 && year < 2100 && month >= 1 &&
                        month <= 12 && day >= 1 && day <= 31;
    return shaped ? date({year, 4}, month, day) : Stamp();
  }

  Stamp worded(Part first, Part second, Part third) const {
    if (first.is_name() && second.is_small() && third.is_year())
      return date(third, first.value, second.value);
    if (!second.is_name()) return {};
    const bool year_first =
        first.digits == 4 ||
        (first.digits == 2 && order_ == DateOrder::kYearFirst);
    if (year_first && third.is_small())
      return date(first, second.value, third.value);
    if (first.is_small() && third.is_year())
      return date(third, second.value, first.value);
    return {};
  }

  Stamp numbered(Part first, Part second, Part third, char separator) const {
    if (!second.is_small()) return {};
    if (first.digits == 4 && third.is_small())
      return date(first, second.value, third.value);
    // Taiwan counts years from 1912.
    if (first.digits == 3 && first.value / 100 == 1 && third.is_small() &&
        separator == '/')
      return date({first.value + 1911, 4}, second.value, third.value);
    if (!first.is_small() || !third.is_year()) return {};
    const DateForm form = first.digits == 2 && third.digits == 2
                              ? DateForm::kShort
                              : DateForm::kYearLast;
    if (order_ == DateOrder::kYearFirst) {
      return form == DateForm::kShort
                 ? date(first, second.value, third.value, form)
                 : Stamp{form, kNaN, {}};
    }
    return order_ == DateOrder::kDayFirst
               ? date(third, second.value, first.value, form)
               : date(third, first.value, second.value, form);
  }

  Cursor& at_;
  DateOrder order_;
  int last_year_;
};

}  // namespace

double IsoDays::operator()(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return kNaN;
  const auto number = [&](int first, int count) {
    int value = 0;
    for (int i = first; i < first + count; ++i) {
      if (text[i] < '0' || text[i] > '9') return -1;
      value = 10 * value + (text[i] - '0');
    }
    return value;
  };
  const int day = number(8, 2);
  if (day < 1 || day > 28) return civil_day(number(0, 4), number(5, 2), day);
  if (std::memcmp(text.data(), month_.data(), month_.size()) != 0) {
    text.copy(month_.data(), month_.size());
    before_ = civil_day(number(0, 4), number(5, 2), 1) - 1.0;
  }
  return before_ + day;
}

Stamp read_stamp(std::string_view text, DateOrder order, int last_year) {
  Cursor at(text);
  skip_weekday(at);
  at.skip(" ");
  Stamp stamp = DateReader(at, order, last_year).read();
  skip_weekday(at);
  const bool joined = at.skip(" ,Tt_-") == 0;
  if (at.done()) {
    stamp.clock.seconds = 0.0;
    return stamp;
  }
  // Digits that run on are 202403110930 or 20240311093000, or no date at all.
  const std::size_t left = at.rest().size();
  stamp.clock = read_clock(at.rest());
  if (joined && (std::isnan(stamp.clock.seconds) ||
                 (left != 4 && left != 6 && left != 9)))
    return {};
  if (std::isnan(stamp.clock.seconds)) stamp.day = kNaN;
  return stamp;
}

}  // namespace npvol
