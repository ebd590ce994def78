// Reading of ISO dates, which is the slowest step of a small fit if left to R.
#ifndef NPVOL_CORE_BASE_DATES_H_
#define NPVOL_CORE_BASE_DATES_H_

#include <array>
#include <string_view>

#include "core/base/types.h"

namespace npvol {

// Days since 1970-01-01 for text of the form YYYY-MM-DD, or else NaN.
inline double iso_day(std::string_view text) {
  if (text.size() != 10 || text[4] != '-' || text[7] != '-') return kNaN;
  const auto number = [&](int first, int count) {
    int value = 0;
    for (const char digit : text.substr(first, count)) {
      if (digit < '0' || digit > '9') return -1;
      value = 10 * value + (digit - '0');
    }
    return value;
  };
  const int year = number(0, 4);
  const int month = number(5, 2);
  const int day = number(8, 2);
  if (year < 1 || month < 1 || month > 12 || day < 1) return kNaN;

  constexpr std::array kDaysBefore = {0,   31,  59,  90,  120, 151, 181,
                                      212, 243, 273, 304, 334, 365};
  const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  const int start = kDaysBefore[month - 1] + (leap && month > 2 ? 1 : 0);
  const int end = kDaysBefore[month] + (leap && month > 1 ? 1 : 0);
  if (start + day > end) return kNaN;
  const int past = year - 1;
  const int days =
      365 * past + past / 4 - past / 100 + past / 400 + start + day;
  return days - 719163;
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_DATES_H_
