#include "core/models/nonneg/bootstrap.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/base/stats.h"
#include "core/models/nonneg/nonneg.h"

namespace npvol {

Matrix bootstrap_power_model(Span logs, double lambda, MatrixView ranges,
                             bool absolute, const BootstrapOptions& options,
                             const Runtime& runtime) {
  const PowerModel model(logs, lambda);
  Vec pool = model.residuals();
  std::sort(pool.begin(), pool.end());
  const Index zeros =
      std::upper_bound(pool.begin(), pool.end(), 0.0) - pool.begin();
  const Index tail = std::min(
      length(pool) - 1, zeros + static_cast<Index>(std::sqrt(pool.size())));
  // Hill's estimate of one over the index, kept to a density that is bounded.
  double spread = 0.0;
  for (Index i = zeros; i < tail; ++i)
    spread +=
        std::log(pool[tail] / pool[i]) / static_cast<double>(tail - zeros);
  spread = std::clamp(spread, 0.1, 1.0);

  Matrix draws(options.draws, 3 * ranges.cols());
  parallel_for(options.draws, runtime, [&](Index draw) {
    Random random(options.seed, draw);
    Vec path(logs.size(), logs[0]);
    double u = std::exp(lambda * logs[0]);
    for (Index t = 1; t < logs.size(); ++t) {
      const Index pick = random.below(length(pool));
      u = model.phi() * u +
          (pick < tail ? pool[tail] * std::pow(random.uniform(), spread)
                       : pool[pick]);
      path[t] = std::log(u) / lambda;
    }
    for (Index k = 0; k < ranges.cols(); ++k) {
      const Point best = lambda_search(ranges(0, k), ranges(1, k))
                             .search(PredictionLoss(path, absolute))
                             .best;
      draws(draw, 3 * k) = best.at;
      draws(draw, 3 * k + 1) = PowerModel(path, best.at).phi();
      draws(draw, 3 * k + 2) = best.value;
    }
  });
  return draws;
}

Vec bootstrap_endpoint(Span logs, double lambda,
                       const BootstrapOptions& options,
                       const Runtime& runtime) {
  constexpr Index kTried = 10;  // Simulated tails for each one kept.
  Vec ratios(logs.size() - 1);
  for (Index t = 0; t < length(ratios); ++t)
    ratios[t] = std::exp(lambda * (logs[t + 1] - logs[t]));
  std::sort(ratios.begin(), ratios.end());
  ratios.resize(
      std::min<Index>(static_cast<Index>(2.0 * std::sqrt(ratios.size())), 400));
  // Free of location and scale: where the mean of the tail lies within its
  // range.
  const auto shape = [](const Vec& tail) {
    return (mean(tail) - tail.front()) / (tail.back() - tail.front());
  };
  const double range = ratios.back() - ratios.front();
  const double observed = range > 0.0 ? shape(ratios) : 0.5;

  std::vector<std::pair<double, double>> tails(kTried * options.draws);
  parallel_blocks(length(tails), 256, runtime, [&](Index first, Index last) {
    Vec tail(ratios.size());
    for (Index i = first; i < last; ++i) {
      Random random(options.seed, i);
      const double power = std::pow(8.0, -random.uniform());
      double arrival = 0.0;
      for (double& value : tail)
        value = std::pow(arrival -= std::log(1.0 - random.uniform()), power);
      tails[i] = {std::abs(shape(tail) - observed),
                  range * tail.front() / (tail.back() - tail.front())};
    }
  });
  std::sort(tails.begin(), tails.end());
  Vec errors(options.draws);
  for (Index i = 0; i < options.draws; ++i) errors[i] = tails[i].second;
  return errors;
}

}  // namespace npvol
