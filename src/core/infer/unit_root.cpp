#include "core/infer/unit_root.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {

Vec unit_root_spread(Index rows, double reversion, const Smoother& smoother,
                     Span ranks, const Runtime& runtime) {
  constexpr Index kDraws = 200;
  const double root = 1.0 - reversion / static_cast<double>(rows);
  Matrix statistics(2 * kDraws, ranks.size());
  parallel_for(kDraws, runtime, [&](Index draw) {
    Random random(1, draw);
    Vec x(rows, 0.0);
    Vec errors(rows);
    for (double& error : errors) error = random.normal();
    for (Index t = 1; t < rows; ++t) x[t] = root * x[t - 1] + errors[t - 1];
    const Vec h = times(smoother.h, std::sqrt(variance_of(x)));
    Vec sorted = x;
    std::sort(sorted.begin(), sorted.end());
    KernelWindow window(as_column(x), h, smoother.options);
    for (Index k = 0; k < ranks.size(); ++k) {
      const auto low =
          static_cast<Index>(ranks[k] * static_cast<double>(rows - 1));
      // The two ends are alike.
      for (Index end = 0; end < 2; ++end) {
        window.centre_on(as_column(sorted), end == 0 ? low : rows - 1 - low);
        LocalQuadratic fit(window, errors);
        statistics(2 * draw + end, k) =
            dot(fit.weights(), fit.responses()) /
            std::sqrt(dot(fit.weights(), fit.weights()));
      }
    }
  });
  Vec spread(ranks.size());
  for (Index k = 0; k < ranks.size(); ++k)
    spread[k] = std::sqrt(mean_square(statistics.col(k)));
  return spread;
}

}  // namespace npvol
