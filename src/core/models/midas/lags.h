// The lags of a covariate that has one value a week, a month or a quarter, for
// each row of daily data.
#ifndef NPVOL_CORE_MODELS_MIDAS_LAGS_H_
#define NPVOL_CORE_MODELS_MIDAS_LAGS_H_

#include "core/base/types.h"

namespace npvol {

// A week runs from Sunday to Saturday.
enum class Period : unsigned char { kWeek, kMonth, kQuarter };

// Successive periods have successive numbers. Days count from 1970-01-01.
Index period_number(Period period, double day);

struct LagRule {
  Period period = Period::kMonth;
  Index lags = 12;
  // The periods that pass between the end of a period and the use of its value.
  Index delay = 0;
};

struct PeriodLags {
  // Row t holds the values that act on the next row, newest first. It is NaN
  // until there are enough periods.
  Matrix values;
  // For the last row: the newest period that the rule allows, and the newest
  // one that has a value.
  double allowed = kNaN;
  double newest = kNaN;
};

// A period's value is the mean of its observations. A period without
// observations is skipped. Row t uses no observation and no row that is dated
// after it, so the next trading day must be predicted. It is taken to be the
// next weekday on which the market was open in the last four weeks. A period is
// over when that day lies in a later period. `row_days` and `days` are both
// ascending.
PeriodLags period_lags(LagRule rule, Span row_days, Span days, Span values);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_MIDAS_LAGS_H_
