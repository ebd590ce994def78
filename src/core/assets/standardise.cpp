#include "core/assets/standardise.h"

#include "core/base/recur.h"
#include "core/base/stats.h"

namespace npvol {

Matrix standardise(MatrixView returns, MatrixView variances, double limit) {
  constexpr double kHalfLife = 15.0;
  constexpr Index kWarmUp = 10;
  Matrix shocks(returns.rows(), returns.cols(), kNaN);
  for (Index i = 0; i < returns.cols(); ++i) {
    const Vec means = exponential_means(squares_of(returns.col(i)), kHalfLife);
    double recent = kNaN;
    Index seen = 0;
    for (Index t = 0; t < returns.rows(); ++t) {
      if (std::isnan(returns(t, i))) continue;
      const bool forecast = variances.rows() > 0 && variances(t, i) > 0.0;
      const double variance = forecast ? variances(t, i) : recent;
      if (variance > 0.0) {
        shocks(t, i) =
            std::clamp(returns(t, i) / std::sqrt(variance), -limit, limit);
      }
      if (++seen >= kWarmUp) recent = means[t];
    }
  }
  return shocks;
}

}  // namespace npvol
