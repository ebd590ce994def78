#include "core/infer/cosine.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {
namespace {

constexpr Index kBlock = 64;

// The angles within a block are tabulated once, and turned to each block's
// start, so that rounding does not build up along the series.
double cosine_sum(Span z, double step) {
  Vec cosines(kBlock);
  Vec sines(kBlock);
  for (Index k = 0; k < kBlock; ++k) {
    cosines[k] = std::cos(step * static_cast<double>(k));
    sines[k] = std::sin(step * static_cast<double>(k));
  }
  double total = 0.0;
  for (Index first = 0; first < z.size(); first += kBlock) {
    double even = 0.0;
    double odd = 0.0;
    for (Index k = 0; k < std::min(kBlock, z.size() - first); ++k) {
      even += z[first + k] * cosines[k];
      odd += z[first + k] * sines[k];
    }
    const double angle = step * (static_cast<double>(first) + 0.5);
    total += std::cos(angle) * even - std::sin(angle) * odd;
  }
  return total;
}

}  // namespace

Matrix cosine_transform(MatrixView z, Index count, const Runtime& runtime) {
  const auto n = static_cast<double>(z.rows());
  const double step = std::acos(-1.0) / n;
  Matrix out(count + 1, z.cols());
  for (Index i = 0; i < z.cols(); ++i) {
    const double level = mean(z.col(i));
    const Vec centred = less(z.col(i), level);
    out(0, i) = std::sqrt(n) * level;
    parallel_blocks(count, 128, runtime, [&](Index first, Index last) {
      for (Index j = first + 1; j <= last; ++j) {
        out(j, i) = std::sqrt(2.0 / n) *
                    cosine_sum(centred, step * static_cast<double>(j));
      }
    });
  }
  return out;
}

double hotelling_statistic(const Matrix& transform) {
  Vec gap(transform.cols());
  for (Index i = 0; i < transform.cols(); ++i) gap[i] = transform(0, i);
  const MatrixView rest = MatrixView(transform).slice(1, transform.rows() - 1);
  return wald_statistic(gap, long_run_variance(rest, 0));
}

}  // namespace npvol
