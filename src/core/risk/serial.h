// What autocorrelation does to the variance of a sum of returns.
#ifndef NPVOL_CORE_RISK_SERIAL_H_
#define NPVOL_CORE_RISK_SERIAL_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

// The sample autocorrelations of the last 1,000 returns up to any row. The
// returns are demeaned, divided by their recent size and clipped, so that no
// crisis and no bad price decides.
class SerialRecord {
 public:
  static constexpr Index kLags = 5;

  explicit SerialRecord(Span returns);

  // The first autocorrelation of the first `count` returns.
  double first(Index count) const;
  // The variance of the sum of the next `steps` returns, over the sum of their
  // variances. It is exactly one unless the first autocorrelation is clear.
  double ratio(Index count, Index steps) const;

 private:
  double window_sum(Index column, Index count) const;
  // An autoregression, as its partial autocorrelations from lag one on. Each
  // is shrunk toward zero unless it is clear.
  std::array<double, kLags> partials(Index count) const;

  // Running sums: of the products at lags 0 to kLags, and then of the squares
  // of the products at lag one.
  Matrix sums_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_RISK_SERIAL_H_
