#include "core/input/suspects.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"

namespace npvol {
namespace {

// The median of the sizes above zero, from at most 500 even places.
template <typename Size>
double usual_size(Index count, const Size& size) {
  Vec sizes;
  for (Index t = 0; t < count; t += count / 500 + 1) {
    const double current = size(t);
    if (current > 0.0) sizes.push_back(current);
  }
  return sizes.empty() ? kInf : order_quantile(sizes, 0.5);
}

double robust_sd(Span returns) {
  constexpr double kMedianSize = 0.6745;
  return usual_size(returns.size(),
                    [&](Index t) { return std::abs(returns[t]); }) /
         kMedianSize;
}

// The correlation about zero, or zero if there are too few moves to tell.
double agreement(Span returns, Span moves) {
  double both = 0.0;
  double returns_size = 0.0;
  double move_size = 0.0;
  Index moved = 0;
  for (Index t = 0; t < moves.size(); ++t) {
    const double product = returns[t] * moves[t];
    if (std::isnan(product)) continue;
    if (product != 0.0) ++moved;
    both += product;
    returns_size += returns[t] * returns[t];
    move_size += moves[t] * moves[t];
  }
  return moved < 8 ? 0.0 : both / std::sqrt(returns_size * move_size);
}

}  // namespace

Outsized outsized_returns(Span returns, double least) {
  constexpr Index kReach = 20;
  const double overall = robust_sd(returns);
  Outsized found;
  for (Index t = 0; t < returns.size(); ++t) {
    if (!(std::abs(returns[t]) >= least * overall)) continue;
    const Index first = std::max<Index>(t - kReach, 0);
    const Index last = std::min(t + kReach + 1, returns.size());
    const double size =
        std::abs(returns[t]) /
        std::max(overall, robust_sd(returns.slice(first, last - first)));
    if (size < least) continue;
    found.places.push_back(t);
    found.sizes.push_back(size);
  }
  return found;
}

bool is_persistent(Span values) {
  const Span early = values.slice(0, std::min<Index>(values.size(), 500));
  double steps = 0.0;
  for (Index t = 1; t < early.size(); ++t)
    steps += (early[t] - early[t - 1]) * (early[t] - early[t - 1]);
  return steps < 0.1 * static_cast<double>(early.size()) * variance_of(early);
}

bool is_misdated(Span returns, Span price, bool reversed) {
  const Index n = std::min(returns.size(), price.size());
  const auto not_positive = [](double value) { return value <= 0.0; };
  if (n < 2 || std::any_of(price.begin(), price.begin() + n, not_positive))
    return false;
  Vec moves(n - 1);
  for (Index t = 1; t < n; ++t)
    moves[t - 1] = std::log(price[t] / price[t - 1]);
  const double early = agreement(returns, moves);
  return early < -0.98 ||
         (reversed &&
          (early > 0.98 || agreement(returns.from(1), moves) < -0.98));
}

std::vector<Index> leaps_back(Span price) {
  constexpr Index kMemory = 50;
  const auto move = [&](Index t, Index from) {
    return std::abs(price[t] - price[from]) / std::min(price[t], price[from]);
  };
  const auto nearest = [&](Index t, Index memory) {
    double least = kInf;
    for (Index from = std::max<Index>(t - memory, 0); from < t; ++from)
      least = std::min(least, move(t, from));
    return least;
  };
  // One asset's own step, which the ticks of another do not widen. The floor
  // keeps a bounce between bid and ask from counting.
  const double step =
      usual_size(price.size() - 1, [&](Index t) { return nearest(t + 1, 8); });
  const double leap = std::max(40.0 * step, 0.005);
  std::vector<Index> places;
  for (Index t = 2; t < price.size(); ++t) {
    if (std::abs(price[t] - price[t - 1]) <=
        leap * std::min(price[t], price[t - 1]))
      continue;
    if (nearest(t, kMemory) < 0.1 * move(t, t - 1)) places.push_back(t);
  }
  return places;
}

}  // namespace npvol
