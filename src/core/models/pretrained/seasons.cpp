#include "core/models/pretrained/seasons.h"

#include <algorithm>

#include "core/base/calendar.h"

namespace npvol {
namespace {

// Whole weeks, so that a day keeps its weekday.
constexpr Index kQuarterDays = 91;
constexpr Index kYearDays = 364;

// Monday is 0.
Index weekday_number(Index day) { return ((day + 3) % 7 + 7) % 7; }

double one_if(bool condition) { return condition ? 1.0 : 0.0; }

}  // namespace

double Seasons::Days::sum(Index first, Index last) const {
  double total = 0.0;
  for (Index day = first; day <= last; ++day) total += (*this)[day];
  return total;
}

void Seasons::record(Index day, double surprise, double spike) {
  spikes_[day] = spike;
  quarterly_[day] = 0.2 * spike + 0.8 * quarterly_[day - kQuarterDays];
  yearly_[day] = 0.4 * spike + 0.6 * yearly_[day - kYearDays];
  yearly_surprise_[day] =
      0.25 * surprise + 0.75 * yearly_surprise_[day - kYearDays];
}

void Seasons::add(double day, double surprise, double spike) {
  const Index now = dated_ ? static_cast<Index>(day) : day_ahead(1);
  yesterday_ = rows_ == 0 ? now - 1 : today_;
  today_ = now;
  ++rows_;
  for (Index shut = std::max(yesterday_ + 1, now - 10 * kYearDays); shut < now;
       ++shut)
    record(shut, 0.0, 0.0);
  const Index before = now - kQuarterDays;
  const double unusual = spike - recent_[2].mean();
  on_the_day_.add(unusual * quarterly_[before]);
  in_the_week_.add(unusual * quarterly_.sum(before - 7, before + 7));
  record(now, surprise, spike);
  recent_.add(spike);
  if (!dated_) return;
  const Index weekday = weekday_number(now);
  weekdays_[weekday].add(surprise);
  if (weekday >= 5) weekend_[weekday - 5] = day;
}

Index Seasons::day_ahead(Index rows) const {
  if (!dated_) return (rows_ + rows) * kQuarterDays / 63;
  Index day = today_;
  while (rows > 0) {
    const Index weekday = weekday_number(++day);
    if (weekday < 5 || static_cast<double>(day) - weekend_[weekday - 5] < 15.0)
      --rows;
  }
  return day;
}

void Seasons::append_inputs(Vec& inputs) const {
  append_spikes(inputs);
  append_calendar(inputs);
}

void Seasons::append_spikes(Vec& inputs) const {
  const Index next = day_ahead(1);
  const Index second = day_ahead(2);
  const auto append = [&](const Days& days, Index lag) {
    const Index now = today_ - lag;
    inputs.insert(inputs.end(),
                  {days[next - lag], days[second - lag], days[now],
                   days[next - lag - 7] + days[next - lag + 7],
                   days.sum(now + 1, now + 7), days.sum(now + 8, now + 14),
                   days.sum(now + 15, now + 31), days.sum(now - 10, now - 1)});
  };
  append(quarterly_, kQuarterDays);
  append(yearly_, kYearDays);
  const Index quarter = next - kQuarterDays;
  inputs.insert(
      inputs.end(),
      {spikes_[quarter], spikes_[next - kYearDays],
       spikes_.sum(quarter - 7, quarter + 7), spikes_[today_],
       on_the_day_.shrunk(100.0), in_the_week_.shrunk(100.0), recent_[0].mean(),
       recent_[1].mean(), recent_[2].mean(), yearly_surprise_[next - kYearDays],
       yearly_surprise_[today_ - kYearDays]});
}

void Seasons::append_calendar(Vec& inputs) const {
  const Index next = day_ahead(1);
  const Date date(static_cast<double>(next));
  const auto effect = [&](Index day) {
    return weekdays_[weekday_number(day)].shrunk(10.0);
  };
  const bool december = dated_ && date.month == 11;
  const bool january = dated_ && date.month == 0;
  inputs.insert(
      inputs.end(),
      {effect(next), effect(today_), one_if(dated_),
       one_if(dated_ && next - today_ > 1),
       one_if(dated_ && today_ - yesterday_ > 1),
       one_if(december && date.day >= 6 && date.day < 22),
       one_if(december && date.day >= 22), one_if(january && date.day <= 6)});
}

}  // namespace npvol
