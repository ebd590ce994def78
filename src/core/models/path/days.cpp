#include "core/models/path/days.h"

#include <algorithm>

namespace npvol {
namespace {

bool are_daily(Span days) {
  Index adjacent = 0;
  for (Index t = 1; t < days.size(); ++t) {
    if (!(days[t] > days[t - 1])) return false;
    adjacent += days[t] - days[t - 1] == 1.0 ? 1 : 0;
  }
  return !days.empty() && 2 * adjacent >= days.size();
}

}  // namespace

DayKind::DayKind(const Date& date)
    : weekday(date.weekday),
      ends_year((date.month == 11 && date.day >= 22) ||
                (date.month == 0 && date.day == 1)) {
  const int nth = 7 * date.nth() + date.weekday;
  const auto turn = static_cast<int>(date.number % 91);
  seasons = {31 * date.month + date.day - 1,
             kSeasonStarts[1] + 35 * date.month + nth,
             kSeasonStarts[2] + 35 * (date.month % 3) + nth,
             kSeasonStarts[3] + (turn < 0 ? turn + 91 : turn)};
}

void WindowDays::move_to(Span days) {
  if (!are_daily(days)) {
    *this = WindowDays();
    return;
  }
  const auto shared = std::lower_bound(days_.begin(), days_.end(), days[0]);
  if (shared != days_.end() && days_.end() - shared <= days.size() &&
      std::equal(shared, days_.end(), days.begin())) {
    kinds_.erase(kinds_.begin(), kinds_.begin() + (shared - days_.begin()));
    market_->move_on(days_, days);
  } else {
    kinds_.clear();
    market_.emplace(days);
  }
  for (const double day : days.from(length(kinds_)))
    kinds_.emplace_back(Date(day));
  days_.assign(days.begin(), days.end());
}

}  // namespace npvol
