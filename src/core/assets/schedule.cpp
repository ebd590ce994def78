#include "core/assets/schedule.h"

#include <algorithm>
#include <cmath>

namespace npvol {
namespace {

constexpr Index kFirstLesson = 10;
constexpr Index kLessonEvery = 20;
constexpr double kLessonSpan = 140.0;  // In days, as in TradingDays.

// For each day after the `origin`, the step whose return it belongs to, and
// whether that step ends on it.
struct Step {
  Index day;
  Index number;
  bool ends;
};

std::vector<Step> steps_after(Schedule& calendar, Index origin, Index count) {
  std::vector<Step> steps;
  for (Index day = origin + 1, number = 1; number <= count; ++day) {
    const bool ends = calendar.is_open(day);
    steps.push_back({day, number, ends});
    if (ends) ++number;
  }
  return steps;
}

// Writes how many days the asset trades up to the end of each step. Between two
// dates of the calendar, only a market that has no weekend is taken to trade. A
// young market does not know its holidays yet.
void count_open(Schedule& asset, const std::vector<Step>& steps, Vec& totals) {
  double total = 0.0;
  for (const Step& step : steps) {
    if ((step.ends || asset.trades_at_weekends()) && asset.is_open(step.day))
      total += 1.0;
    totals[step.number] = total;
  }
}

// A weekday that the calendar lacks is the calendar's holiday, and counts as a
// day of the asset. So two assets of one market agree on a new holiday, even if
// only the younger has never traded on it.
Schedule schedule_within(Span returns, Span days, const Vec& calendar) {
  Vec own;
  auto next = calendar.begin();
  Index t = 0;
  for (auto day = static_cast<Index>(days[0]); t < days.size(); ++day) {
    const auto number = static_cast<double>(day);
    bool traded = false;
    for (; t < days.size() && days[t] < number + 1.0; ++t)
      traded = traded || !std::isnan(returns[t]);
    next = std::find_if(next, calendar.end(),
                        [&](double date) { return date >= number; });
    const bool lacked = next != calendar.end() && *next >= number + 1.0;
    if (traded || (lacked && !own.empty() && !is_weekend(day)))
      own.push_back(number);
  }
  return Schedule(std::move(own));
}

}  // namespace

bool is_weekend(Index day) { return ((day + 3) % 7 + 7) % 7 >= 5; }

void Schedule::learn_to(Index day) {
  while (seen_ < length(days_) && days_[seen_] <= static_cast<double>(day)) {
    ++seen_;
    const bool due =
        is_learnt() ? seen_ >= learnt_ + kLessonEvery : seen_ >= kFirstLesson;
    // The first days after a long halt do not show a whole week.
    if (!due || days_[seen_ - kFirstLesson] <= days_[seen_ - 1] - kLessonSpan)
      continue;
    const Span known(days_.data(), seen_);
    if (market_) {
      market_->move_on(known.slice(0, learnt_), known);
    } else {
      market_.emplace(known);
    }
    learnt_ = seen_;
    weekends_ = market_->opens_on(5) || market_->opens_on(6);
    open_.assign(1, 1);
  }
}

bool Schedule::is_open(Index day) {
  if (!market_) return !is_weekend(day);
  const auto first = static_cast<Index>(days_[learnt_ - 1]);
  if (day - first >= length(open_)) {
    Date date(static_cast<double>(first + length(open_) - 1));
    while (date.number < day + kLessonEvery) {
      date = market_->after(date);
      open_.resize(date.number - first + 1, 0);
      open_.back() = 1;
    }
  }
  return open_[day - first] != 0;
}

Schedule schedule_of(Span returns, Span days) {
  Vec own;
  for (Index t = 0; t < days.size(); ++t) {
    if (!std::isnan(returns[t])) own.push_back(days[t]);
  }
  return Schedule(std::move(own));
}

std::vector<Matrix> trading_steps(MatrixView returns, Span days,
                                  const std::vector<Index>& dates,
                                  const std::vector<Index>& origins,
                                  const std::vector<Reach>& reaches) {
  std::vector<Matrix> counts;
  Index longest = 0;
  for (const Reach reach : reaches) {
    counts.emplace_back(length(origins), returns.cols(),
                        static_cast<double>(reach.last - reach.first + 1));
    longest = std::max(longest, reach.last);
  }
  if (days.empty()) return counts;
  Vec own;
  own.reserve(dates.size());
  for (const Index t : dates) own.push_back(days[t]);
  Schedule calendar(own);
  std::vector<Schedule> assets;
  for (Index i = 0; i < returns.cols(); ++i)
    assets.push_back(schedule_within(returns.col(i), days, own));
  Vec totals(longest + 1, 0.0);
  for (Index row = 0; row < length(origins); ++row) {
    const auto origin = static_cast<Index>(days[origins[row]]);
    calendar.learn_to(origin);
    if (!calendar.is_learnt()) continue;
    const std::vector<Step> steps = steps_after(calendar, origin, longest);
    for (Index i = 0; i < returns.cols(); ++i) {
      assets[i].learn_to(origin);
      count_open(assets[i], steps, totals);
      for (Index k = 0; k < length(reaches); ++k) {
        counts[k](row, i) =
            totals[reaches[k].last] - totals[reaches[k].first - 1];
      }
    }
  }
  return counts;
}

}  // namespace npvol
