#include "core/assets/twins.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"

namespace npvol {
namespace {

constexpr Index kTwinsEvery = 5;
constexpr Index kScreenDates = 10;
constexpr double kScreenCorrelation = 0.75;
constexpr double kSecondLook = 20.0;  // Most other pairs end after so many.
constexpr Index kTwinDates = 125;
constexpr double kFewestShared = 6.0;
// A twin's weight rises from zero to one between these correlations.
constexpr double kLeastTwin = 0.98;
constexpr double kWholeTwin = 0.99;

struct Twin {
  Index other;
  double weight;
  double log_ratio;  // Of the asset's variance to the other's.
};
using Twins = std::vector<std::vector<Twin>>;

// Over the dates before `end` on which both have a return of the same span.
void add_if_twins(MatrixView returns, Index end, Index i, Index j,
                  Twins& twins) {
  double count = 0.0;
  double product = 0.0;
  double first = 0.0;
  double second = 0.0;
  for (Index t = end - 1; t >= std::max<Index>(end - kTwinDates, 1); --t) {
    if (std::isnan(returns(t, i) + returns(t, j)) ||
        std::isnan(returns(t - 1, i)) != std::isnan(returns(t - 1, j)))
      continue;
    count += 1.0;
    product += returns(t, i) * returns(t, j);
    first += returns(t, i) * returns(t, i);
    second += returns(t, j) * returns(t, j);
    if (count == kSecondLook && product * product < 0.8 * first * second)
      return;
  }
  const double correlation = std::abs(product) / std::sqrt(first * second);
  if (count < kFewestShared || !(correlation > kLeastTwin)) return;
  const double weight =
      std::min((correlation - kLeastTwin) / (kWholeTwin - kLeastTwin), 1.0);
  twins[i].push_back({j, weight, std::log(first / second)});
  twins[j].push_back({i, weight, std::log(second / first)});
}

// A short window first passes over the pairs that are far from alike.
Twins twins_before(MatrixView returns, Index end) {
  const Index count = std::min(kScreenDates, end);
  Matrix recent(count, returns.cols());
  for (Index i = 0; i < returns.cols(); ++i) {
    for (Index t = 0; t < count; ++t) {
      const double value = returns(end - count + t, i);
      recent(t, i) = std::isnan(value) ? 0.0 : value;
    }
  }
  const Matrix products = cross_products(recent);
  Twins twins(returns.cols());
  for (Index j = 0; j < returns.cols(); ++j) {
    for (Index i = 0; i < j; ++i) {
      if (products(i, j) * products(i, j) > kScreenCorrelation *
                                                kScreenCorrelation *
                                                products(i, i) * products(j, j))
        add_if_twins(returns, end, i, j, twins);
    }
  }
  return twins;
}

double aligned(MatrixView variances, Index date, Index asset,
               const std::vector<Twin>& twins) {
  const double own = variances(date, asset);
  double mass = own > 0.0 ? 1.0 : 0.0;
  double total = own > 0.0 ? std::log(own) : 0.0;
  for (const Twin& twin : twins) {
    const double other = variances(date, twin.other);
    if (!(other > 0.0)) continue;
    mass += twin.weight;
    total += twin.weight * (std::log(other) + twin.log_ratio);
  }
  return std::exp(total / mass);
}

}  // namespace

std::vector<Matrix> align_twins(MatrixView returns,
                                const std::vector<MatrixView>& variances,
                                const Runtime& runtime) {
  std::vector<Matrix> out(variances.begin(), variances.end());
  Twins twins(returns.cols());
  for (Index t = kTwinsEvery; t < returns.rows(); ++t) {
    if (t % kTwinsEvery == 0) {
      runtime.poll();
      twins = twins_before(returns, t);
    }
    for (Index i = 0; i < returns.cols(); ++i) {
      if (twins[i].empty() || std::isnan(returns(t, i))) continue;
      for (Index k = 0; k < length(out); ++k)
        out[k](t, i) = aligned(variances[k], t, i, twins[i]);
    }
  }
  return out;
}

}  // namespace npvol
