#include "core/infer/cpa.h"

#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {

Cpa conditional_predictive_ability(Span difference, MatrixView instruments,
                                   Index lags) {
  const Index n = difference.size();
  Matrix z(n, instruments.cols());
  Vec means(z.cols());
  for (Index j = 0; j < z.cols(); ++j) {
    for (Index t = 0; t < n; ++t) z(t, j) = instruments(t, j) * difference[t];
    means[j] = mean(z.col(j));
  }
  const Regression rule = least_squares(instruments, difference);
  if (rule.status != Status::kOk) return {};
  double above = 0.0;
  for (Index t = 0; t < n; ++t)
    above += difference[t] > rule.residuals[t] ? 1.0 : 0.0;
  const auto count = static_cast<double>(n);
  return {count * wald_statistic(means, long_run_variance(z, lags)),
          above / count};
}

}  // namespace npvol
