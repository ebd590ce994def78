#include "core/infer/confidence_set.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/random.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// Each draw's mean losses less the sample's, one row per draw. A block's sum is
// a difference of running sums, so a draw costs its number of blocks.
Matrix bootstrap_means(MatrixView losses, const Vec& means, double block,
                       const BootstrapOptions& options,
                       const Runtime& runtime) {
  const Index n = losses.rows();
  const Index m = losses.cols();
  Matrix running(m, 2 * n + 1);
  for (Index t = 0; t < 2 * n; ++t) {
    for (Index j = 0; j < m; ++j)
      running(j, t + 1) = running(j, t) + (losses(t % n, j) - means[j]) /
                                              static_cast<double>(n);
  }
  const double rate = block > 1.0 ? 1.0 / std::log1p(-1.0 / block) : 0.0;
  Matrix draws(options.draws, m);
  parallel_blocks(options.draws, 64, runtime, [&](Index first, Index last) {
    for (Index b = first; b < last; ++b) {
      Random random(options.seed, b);
      for (Index left = n; left > 0;) {
        const Index start = random.below(n);
        const Index size = std::min(
            left,
            1 + static_cast<Index>(rate * std::log(1.0 - random.uniform())));
        for (Index j = 0; j < m; ++j)
          draws(b, j) += running(j, start + size) - running(j, start);
        left -= size;
      }
    }
  });
  return draws;
}

// One round of the test: the largest standardized contrast, whose model is the
// worst, and the largest in each draw.
class Round {
 public:
  explicit Round(Index draws) : largest_(draws, -kInf), gap_(draws) {}

  void add(Index model, double contrast, Span one, Span other) {
    for (Index b = 0; b < one.size(); ++b) gap_[b] = one[b] - other[b];
    const double scale = 1.0 / std::max(std::sqrt(mean_square(gap_)), 1e-13);
    for (Index b = 0; b < one.size(); ++b)
      largest_[b] = std::max(largest_[b], gap_[b] * scale);
    if (worst_ < 0 || contrast * scale > statistic_) {
      statistic_ = contrast * scale;
      worst_ = model;
    }
  }
  Index worst() const { return worst_; }
  double p_value() const {
    const auto above = std::count_if(largest_.begin(), largest_.end(),
                                     [&](double v) { return v >= statistic_; });
    return static_cast<double>(above + 1) /
           static_cast<double>(largest_.size() + 1);
  }

 private:
  Vec largest_;
  Vec gap_;
  double statistic_ = 0.0;
  Index worst_ = -1;
};

}  // namespace

Vec confidence_set_p_values(MatrixView losses, bool range, double block,
                            const BootstrapOptions& options,
                            const Runtime& runtime) {
  Vec means(losses.cols());
  for (Index j = 0; j < losses.cols(); ++j) means[j] = mean(losses.col(j));
  const Matrix draws = bootstrap_means(losses, means, block, options, runtime);
  std::vector<Index> left(losses.cols());
  std::iota(left.begin(), left.end(), 0);
  Vec p_values(losses.cols(), 1.0);
  double p = 0.0;
  while (left.size() > 1) {
    runtime.poll();
    Round round(options.draws);
    Vec average(options.draws, 0.0);
    double level = 0.0;
    for (const Index j : left) {
      level += means[j] / static_cast<double>(left.size());
      for (Index b = 0; b < options.draws; ++b)
        average[b] += draws(b, j) / static_cast<double>(left.size());
    }
    for (const Index i : left) {
      if (!range) round.add(i, means[i] - level, draws.col(i), average);
      for (const Index j : left) {
        if (range && j != i)
          round.add(i, means[i] - means[j], draws.col(i), draws.col(j));
      }
    }
    p_values[round.worst()] = p = std::max(p, round.p_value());
    left.erase(std::find(left.begin(), left.end(), round.worst()));
  }
  return p_values;
}

}  // namespace npvol
