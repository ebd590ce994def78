// Dates and clock times as people and vendors write them, in ASCII.
#ifndef NPVOL_CORE_INPUT_STAMPS_H_
#define NPVOL_CORE_INPUT_STAMPS_H_

#include <array>
#include <string_view>

#include "core/base/types.h"

namespace npvol {

// Converts text of the form YYYY-MM-DD to days since 1970-01-01, and other text
// to NaN. It caches the last month, which the next date is likely to share.
class IsoDays {
 public:
  double operator()(std::string_view text);

 private:
  std::array<char, 8> month_ = {};
  double before_ = kNaN;  // The day before its first.
};

struct Clock {
  double seconds = kNaN;  // After midnight; NaN if it cannot be read.
  double offset = kNaN;   // Seconds ahead of UTC; NaN if none is written.
};

// Reads 9:30, 01:30:00.5 PM, 093000 or 09:30-04:00.
Clock read_clock(std::string_view text);

// How ambiguous the order of day, month and year is in the text.
enum class DateForm : unsigned char {
  kNone,      // It is not shaped like a date.
  kFixed,     // 2024-03-11, 11 Mar 2024, 20240311
  kYearLast,  // 11/03/2024
  kShort,     // 11/03/24
};

enum class DateOrder : unsigned char { kDayFirst, kMonthFirst, kYearFirst };

struct Stamp {
  DateForm form = DateForm::kNone;
  double day = kNaN;
  Clock clock;
};

// `order` resolves any ambiguity in the form. A two-digit year is read as the
// latest such year up to `last_year`. A month or a quarter gives its first day.
Stamp read_stamp(std::string_view text, DateOrder order, int last_year);

}  // namespace npvol

#endif  // NPVOL_CORE_INPUT_STAMPS_H_
