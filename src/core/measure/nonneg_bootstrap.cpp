#include "core/measure/nonneg_bootstrap.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/measure/nonneg.h"

namespace npvol {

Matrix bootstrap_power_model(Span logs, double lambda, double lower,
                             double upper, bool absolute,
                             const BootstrapOptions& options,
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

  Matrix draws(options.draws, 2);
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
    const double refit =
        lower < upper ? search_lambda(path, lower, upper, absolute, {}).best.at
                      : lambda;
    draws(draw, 0) = refit;
    draws(draw, 1) = PowerModel(path, refit).phi();
  });
  return draws;
}

}  // namespace npvol
