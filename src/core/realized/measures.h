// Realized measures of the variance within one period, from its log prices.
#ifndef NPVOL_CORE_REALIZED_MEASURES_H_
#define NPVOL_CORE_REALIZED_MEASURES_H_

#include "core/base/types.h"

namespace npvol {

// Log prices at strictly increasing times, in seconds.
struct Ticks {
  // `time` must be ascending. Repeated stamps take their median price.
  Ticks(Span time, Span price);

  // The last price at or before each of open, open + step, ..., up to the first
  // such time at or after the last tick. The first tick stands for earlier
  // times.
  Vec sample(double open, double step) const;

  Vec time;
  Vec log_price;
};

struct Measures {
  double returns = 0.0;  // Their number.
  double variance = kNaN;
  double bipower = kNaN;
  double downside = kNaN;
  double upside = kNaN;
  double quarticity = kNaN;
};

Measures measure(Span log_price);

struct RealizedKernel {
  double value = kNaN;
  double bandwidth = kNaN;
};

// The Parzen realized kernel of all the ticks, with the automatic bandwidth of
// Barndorff-Nielsen, Hansen, Lunde and Shephard (2009).
RealizedKernel realized_kernel(const Ticks& ticks);

}  // namespace npvol

#endif  // NPVOL_CORE_REALIZED_MEASURES_H_
