// Predicts the days on which each asset trades, from its past trading days
// only. Matrices are as in standardise.h. `days` has the calendar's dates as
// days since 1970. If the rows are not daily, `days` is empty, and every asset
// is taken to trade on every row.
#ifndef NPVOL_CORE_ASSETS_SCHEDULE_H_
#define NPVOL_CORE_ASSETS_SCHEDULE_H_

#include <optional>

#include "core/assets/news.h"
#include "core/base/calendar.h"

namespace npvol {

bool is_weekend(Index day);

// One market's trading weekdays and holidays, learnt from its past trading
// days. Until it has ten such days, the market is taken to be open from Monday
// to Friday.
class Schedule {
 public:
  explicit Schedule(Vec days) : days_(std::move(days)) {}

  // Learns from the days up to and including `day`. From one call to the next,
  // `day` must not decrease.
  void learn_to(Index day);
  // `day` must be later than the days that have been learnt from.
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

// For each reach, a matrix of origins by assets, which counts the asset's own
// trading days within the steps of that reach. The steps are counted on the
// calendar of the `dates`. The `origins` are among the `dates`, and both are in
// ascending order.
std::vector<Matrix> trading_steps(MatrixView returns, Span days,
                                  const std::vector<Index>& dates,
                                  const std::vector<Index>& origins,
                                  const std::vector<Reach>& reaches);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_SCHEDULE_H_
