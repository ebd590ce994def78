// The days on which each asset trades, as they could be foreseen. Matrices are
// as in standardise.h. `days` has the calendar's dates as days since 1970. It
// is empty if the rows are not daily, and every asset then trades on every row.
#ifndef NPVOL_CORE_ASSETS_SCHEDULE_H_
#define NPVOL_CORE_ASSETS_SCHEDULE_H_

#include <optional>

#include "core/assets/news.h"
#include "core/base/calendar.h"

namespace npvol {

bool is_weekend(Index day);

// One market's weekdays and holidays, learnt from its past days as they come.
// Until it has ten of those, it is open from Monday to Friday.
class Schedule {
 public:
  explicit Schedule(Vec days) : days_(std::move(days)) {}

  // Takes in the days up to and with this one, which never goes back.
  void learn_to(Index day);
  // Of a day after those.
  bool is_open(Index day);
  bool is_learnt() const { return learnt_ > 0; }
  bool trades_at_weekends() const { return weekends_; }

 private:
  Vec days_;
  Index seen_ = 0;
  Index learnt_ = 0;  // How many days the market was last learnt from.
  bool weekends_ = false;
  std::optional<TradingDays> market_;
  std::vector<char> open_;  // From the last day that was learnt.
};

// The schedule of an asset that has these returns.
Schedule schedule_of(Span returns, Span days);

// For each reach, a matrix of origins by assets: how many of its own days an
// asset trades within those steps. The steps are counted on the calendar of the
// `dates`. The `origins` are among the dates, and both ascend.
std::vector<Matrix> trading_steps(MatrixView returns, Span days,
                                  const std::vector<Index>& dates,
                                  const std::vector<Index>& origins,
                                  const std::vector<Reach>& reaches);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_SCHEDULE_H_
