// The effect of autocorrelation on the variance of a sum of returns.
#ifndef NPVOL_CORE_RISK_SERIAL_H_
#define NPVOL_CORE_RISK_SERIAL_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

// The sample autocorrelations of the last 1,000 returns up to any row. The
// returns are demeaned, divided by their recent standard deviation and clipped,
// so that a crisis or a wrong price cannot dominate the estimate.
class SerialRecord {
 public:
  static constexpr Index kLags = 5;

  explicit SerialRecord(Span returns);

  // The first autocorrelation of the first `count` returns.
  double first(Index count) const;
  // The variance of the sum of the next `steps` returns, divided by the sum of
  // their variances. The ratio is exactly one unless the first autocorrelation
  // is significant.
  double ratio(Index count, Index steps) const;

 private:
  double window_sum(Index column, Index count) const;
  // The partial autocorrelations of an autoregression, from lag one on. Each is
  // shrunk towards zero unless its t statistic is large.
  std::array<double, kLags> partials(Index count) const;

  // Cumulative sums by row. Columns 0 to kLags sum the products of returns at
  // those lags. The last column sums the squared products at lag one.
  Matrix sums_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_RISK_SERIAL_H_
