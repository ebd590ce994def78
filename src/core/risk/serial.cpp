#include "core/risk/serial.h"

#include <algorithm>
#include <cmath>

namespace npvol {
namespace {

constexpr Index kSerialWindow = 1000;
// So many returns only start the mean and the size.
constexpr Index kSerialWarmUp = 10;
constexpr double kSerialClip = 3.0;
// Prices that bounce between bid and ask undo part of each move, never all.
constexpr double kLeastSerialRatio = 0.25;

using LagValues = std::array<double, SerialRecord::kLags>;

// From zero to one as a t statistic goes from `from` to 1.5 above it.
double clearness(double statistic, double from) {
  return std::clamp((std::abs(statistic) - from) / 1.5, 0.0, 1.0);
}

// One step of the Durbin-Levinson recursion, to the order `k` + 1.
void extend_order(LagValues& weights, Index k, double partial) {
  const LagValues before = weights;
  for (Index j = 0; j < k; ++j) weights[j] -= partial * before[k - 1 - j];
  weights[k] = partial;
}

// The autocorrelation at lag k + 1 that the first `order` weights imply.
double implied_by(const LagValues& weights, Index order, const double* rho,
                  Index k) {
  double sum = 0.0;
  for (Index j = 0; j < order; ++j) sum += weights[j] * rho[k - 1 - j];
  return sum;
}

}  // namespace

SerialRecord::SerialRecord(Span returns)
    : sums_(returns.size() + 1, kLags + 2) {
  std::array<double, kLags + 1> last = {};
  double centre = 0.0;
  double square = 0.0;
  for (Index t = 0; t < returns.size(); ++t) {
    const double e = returns[t] - centre;
    const double size = std::sqrt(square);
    std::copy_backward(last.begin(), last.end() - 1, last.end());
    last[0] = t >= kSerialWarmUp && size > 0.0
                  ? std::clamp(e / size, -kSerialClip, kSerialClip)
                  : 0.0;
    for (Index k = 0; k <= kLags; ++k)
      sums_(t + 1, k) = sums_(t, k) + last[0] * last[k];
    sums_(t + 1, kLags + 1) =
        sums_(t, kLags + 1) + last[0] * last[1] * last[0] * last[1];
    const double equal = 1.0 / static_cast<double>(t + 1);
    centre += std::max(equal, 0.005) * e;
    square += std::max(equal, 0.02) * (e * e - square);
  }
}

double SerialRecord::window_sum(Index column, Index count) const {
  return sums_(count, column) -
         sums_(std::max<Index>(count - kSerialWindow, 0), column);
}

double SerialRecord::first(Index count) const {
  return window_sum(1, count) / window_sum(0, count);
}

// The standard error allows for the clustering that is left.
LagValues SerialRecord::partials(Index count) const {
  const double squares = window_sum(0, count);
  const double se = std::sqrt(window_sum(kLags + 1, count)) / squares;
  const double clear = se > 0.0 ? clearness(first(count) / se, 2.5) : 0.0;
  LagValues out = {};
  LagValues rho = {};
  LagValues weights = {};
  double unexplained = 1.0;
  for (Index k = 0; clear > 0.0 && k < kLags; ++k) {
    rho[k] = window_sum(k + 1, count) / squares;
    const double partial = std::clamp(
        (rho[k] - implied_by(weights, k, rho.data(), k)) / unexplained, -0.95,
        0.95);
    extend_order(weights, k, partial);
    unexplained *= 1.0 - partial * partial;
    out[k] = clear * partial * (k == 0 ? 1.0 : clearness(partial / se, 1.5));
  }
  return out;
}

double SerialRecord::ratio(Index count, Index steps) const {
  const LagValues partial = partials(count);
  if (partial[0] == 0.0) return 1.0;
  Vec rho(steps - 1);
  LagValues weights = {};
  double unexplained = 1.0;
  double sum = 1.0;
  for (Index k = 0; k < length(rho); ++k) {
    rho[k] = implied_by(weights, std::min(k, kLags), rho.data(), k);
    if (k < kLags) {
      rho[k] += partial[k] * unexplained;
      extend_order(weights, k, partial[k]);
      unexplained *= 1.0 - partial[k] * partial[k];
    }
    sum += 2.0 * rho[k] * static_cast<double>(steps - 1 - k) /
           static_cast<double>(steps);
  }
  return std::max(sum, kLeastSerialRatio);
}

}  // namespace npvol
