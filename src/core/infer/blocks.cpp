#include "core/infer/blocks.h"

#include <cmath>

#include "core/base/random.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {

double block_critical_value(MatrixView z, Index blocks) {
  constexpr Index kDraws = 1999;
  const Index n = z.rows();
  const Index q = z.cols();
  const Index size = n / blocks;
  // A column for the block that starts at each row.
  Matrix sums(q, n);
  for (Index j = 0; j < q; ++j) {
    const Vec centred = less(z.col(j), mean(z.col(j)));
    double sum = mean(Span(centred).slice(0, size)) * static_cast<double>(size);
    for (Index t = 0; t < n; ++t) {
      sums(j, t) = sum;
      sum += centred[(t + size) % n] - centred[t];
    }
  }
  const double share = 1.0 / static_cast<double>(blocks);
  Random random(1, 0);
  Vec statistics;
  for (Index draw = 0; draw < kDraws; ++draw) {
    Vec centre(q, 0.0);
    Matrix spread(q, q);
    for (Index b = 0; b < blocks; ++b) {
      const Span block = sums.col(random.below(n));
      for (Index j = 0; j < q; ++j) {
        centre[j] += share * block[j];
        for (Index i = 0; i < q; ++i)
          spread(i, j) += share * block[i] * block[j];
      }
    }
    for (Index j = 0; j < q; ++j) {
      for (Index i = 0; i < q; ++i) spread(i, j) -= centre[i] * centre[j];
    }
    const double statistic =
        static_cast<double>(blocks - 1) * wald_statistic(centre, spread);
    if (std::isfinite(statistic)) statistics.push_back(statistic);
  }
  return statistics.empty() ? kNaN : order_quantile(statistics, 0.95);
}

}  // namespace npvol
