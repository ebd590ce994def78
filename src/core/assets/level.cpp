#include "core/assets/level.h"

#include <algorithm>
#include <cmath>

namespace npvol {
namespace {

constexpr double kFastHalfLife = 4.0;
constexpr double kSlowHalfLife = 500.0;

}  // namespace

double CorrelationLevel::eigenvalue(Index mixture, double assets) const {
  const double share = static_cast<double>(mixture) / kMixtures;
  const double fast = share / fast_.mass;
  const double slow = (1.0 - share) / slow_.mass;
  const double correlation = (fast * fast_.product + slow * slow_.product) /
                             (fast * fast_.square + slow * slow_.square);
  return std::clamp(1.0 + (assets - 1.0) * correlation, 0.01, assets - 0.01);
}

void CorrelationLevel::add(Span shocks) {
  double count = 0.0;
  double sum = 0.0;
  double squares = 0.0;
  for (const double z : shocks) {
    if (std::isnan(z)) continue;
    ++count;
    sum += z;
    squares += z * z;
  }
  if (count < 2.0 || squares == 0.0) return;
  const double common = sum * sum / count;
  for (Index k = 0; k < kMixtures && slow_.mass > 20.0; ++k) {
    const double first = eigenvalue(k, count);
    const double others = (count - first) / (count - 1.0);
    losses_[k] += std::log(first) + common / first +
                  (count - 1.0) * std::log(others) +
                  (squares - common) / others;
  }
  const auto update = [&](Sums& sums, double half_life) {
    const double decay = std::exp2(-1.0 / half_life);
    sums = {decay * sums.product + (common - squares / count) / (count - 1.0),
            decay * sums.square + squares / count, decay * sums.mass + 1.0};
    return decay;
  };
  update(fast_, kFastHalfLife);
  assets_ = update(slow_, kSlowHalfLife) * assets_ + count;
}

double CorrelationLevel::factor() const {
  const Index best =
      std::min_element(losses_.begin(), losses_.end()) - losses_.begin();
  if (best == 0) return 1.0;
  const double assets = assets_ / slow_.mass;
  const auto odds = [&](Index mixture) {
    const double first = eigenvalue(mixture, assets);
    return first / (assets - first);
  };
  return odds(best) / odds(0);
}

}  // namespace npvol
