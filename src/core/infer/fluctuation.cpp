#include "core/infer/fluctuation.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// `fill(random, values)` writes the `size` values of one draw, and returns
// their standard deviation.
template <typename Fill>
Vec drawn_maxima(Index size, RollingMaximum what,
                 const BootstrapOptions& options, const Runtime& runtime,
                 const Fill& fill) {
  Vec maxima(options.draws);
  parallel_blocks(options.draws, 32, runtime, [&](Index first, Index last) {
    Vec values(size);
    for (Index b = first; b < last; ++b) {
      Random random(options.seed, b);
      const double sd = fill(random, values);
      const Vec sums = rolling_sums(values, what.window);
      maxima[b] = greatest_of(sums);
      if (what.two_sided) maxima[b] = std::max(maxima[b], -least_of(sums));
      maxima[b] /= sd;
    }
  });
  return maxima;
}

// Column k is what block k adds to each cosine transform.
Matrix block_cosines(Span values, FlipPlan plan, const Runtime& runtime) {
  const Index n = values.size();
  const double step = std::acos(-1.0) / static_cast<double>(n);
  const double scale = std::sqrt(2.0 / static_cast<double>(n));
  Matrix parts(plan.count, plan.blocks);
  parallel_for(plan.blocks, runtime, [&](Index k) {
    for (Index t = k * n / plan.blocks; t < (k + 1) * n / plan.blocks; ++t) {
      const double angle = step * (static_cast<double>(t) + 0.5);
      for (Index j = 0; j < plan.count; ++j) {
        const auto wave = static_cast<double>(j + 1);
        parts(j, k) += scale * values[t] * std::cos(wave * angle);
      }
    }
  });
  return parts;
}

}  // namespace

Vec rolling_sums(Span values, Index window) {
  const double scale = 1.0 / std::sqrt(static_cast<double>(window));
  Vec sums(values.size() - window + 1);
  double sum = mean(values.slice(0, window)) * static_cast<double>(window);
  sums[0] = scale * sum;
  for (Index t = 1; t < length(sums); ++t) {
    sum += values[t + window - 1] - values[t - 1];
    sums[t] = scale * sum;
  }
  return sums;
}

FlippedDraws flipped_maxima(Span values, FlipPlan plan, RollingMaximum what,
                            const BootstrapOptions& options,
                            const Runtime& runtime) {
  const Index n = values.size();
  const Matrix parts = block_cosines(values, plan, runtime);
  // Values that are constant have no variance.
  const double least = std::max(1e-12 * std::sqrt(mean_square(values)), 1e-300);
  const auto sd_of = [&](const Vec& signs) {
    return std::max(std::sqrt(mean_square(multiply(parts, signs))), least);
  };
  const auto flip = [&](Random& random, Vec& out) {
    Vec signs(plan.blocks);
    for (Index k = 0; k < plan.blocks; ++k) {
      signs[k] = random.uniform() < 0.5 ? -1.0 : 1.0;
      const Index first = k * n / plan.blocks;
      write_scaled(values.slice(first, (k + 1) * n / plan.blocks - first), 0.0,
                   signs[k], &out[first]);
    }
    return sd_of(signs);
  };
  return {sd_of(Vec(plan.blocks, 1.0)),
          drawn_maxima(n, what, options, runtime, flip)};
}

Vec gaussian_maxima(Index steps, RollingMaximum what,
                    const BootstrapOptions& options, const Runtime& runtime) {
  return drawn_maxima(steps, what, options, runtime,
                      [](Random& random, Vec& out) {
                        for (double& value : out) value = random.normal();
                        return 1.0;
                      });
}

}  // namespace npvol
