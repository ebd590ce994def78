// The variance of returns as a multiple of the forecast of the measure. The log
// of that multiple is linear in three kinds of input: the logs of recent means
// of the squared return divided by its forecast, a trend of the returns, and
// the known events.
#ifndef NPVOL_CORE_MODELS_PATH_RATIO_H_
#define NPVOL_CORE_MODELS_PATH_RATIO_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

class VarianceRatio {
 public:
  // `squares` are squared returns divided by the forecast of the measure, with
  // NaN where there is no forecast. `known` holds each row's own values.
  VarianceRatio(Span squares, Span trend, MatrixView known);

  void extend(Span squares, Span trend);
  void restart();

  // For the row `step` after row t, whose known values are these.
  double at(Index t, Index step, Span known) const;

 private:
  static constexpr Index kRecent = 3;
  static constexpr Index kMoving = kRecent + 1;
  void estimate(Span squares, MatrixView known);

  double unit_;
  std::array<double, kRecent> means_ = {};
  std::array<Vec, kMoving> columns_;
  Vec centres_;
  Vec slopes_;  // The last element is the intercept.
};

// The index of the trend that the ratio uses.
constexpr Index kRatioTrend = 2;

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_RATIO_H_
