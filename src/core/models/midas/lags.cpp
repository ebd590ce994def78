#include "core/models/midas/lags.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/calendar.h"

namespace npvol {
namespace {

struct PeriodMean {
  Index number;
  double sum;
  double count;
};

// The next day whose weekday has been open in the last four weeks.
double next_open(double day, int weekday, const std::array<double, 7>& seen) {
  int step = 1;
  while (step < 7 && !(day - seen[(weekday + step) % 7] <= 28.0)) ++step;
  return day + step;
}

}  // namespace

Index period_number(Period period, double day) {
  if (period == Period::kWeek)
    return static_cast<Index>(std::floor((day + 4.0) / 7.0));
  const Date date(day);
  return period == Period::kMonth ? Index{12} * date.year + date.month
                                  : Index{4} * date.year + date.month / 3;
}

PeriodLags period_lags(LagRule rule, Span row_days, Span days, Span values) {
  PeriodLags out = {Matrix(row_days.size(), rule.lags, kNaN)};
  // Until the rows show otherwise, the market is open from Monday to Friday.
  std::array<double, 7> seen = {};
  seen.fill(-kInf);
  if (!row_days.empty()) std::fill_n(seen.begin(), 5, row_days[0]);
  std::vector<PeriodMean> means;
  Index read = 0;
  for (Index t = 0; t < row_days.size(); ++t) {
    for (; read < days.size() && days[read] <= row_days[t]; ++read) {
      const Index number = period_number(rule.period, days[read]);
      if (means.empty() || means.back().number != number)
        means.push_back({number, 0.0, 0.0});
      means.back().sum += values[read];
      means.back().count += 1.0;
    }
    const int weekday = Date(row_days[t]).weekday;
    seen[weekday] = row_days[t];
    const Index allowed =
        period_number(rule.period, next_open(row_days[t], weekday, seen)) - 1 -
        rule.delay;
    Index end = length(means);
    while (end > 0 && means[end - 1].number > allowed) --end;
    out.allowed = static_cast<double>(allowed);
    if (end > 0) out.newest = static_cast<double>(means[end - 1].number);
    for (Index k = 0; end >= rule.lags && k < rule.lags; ++k)
      out.values(t, k) = means[end - 1 - k].sum / means[end - 1 - k].count;
  }
  return out;
}

}  // namespace npvol
