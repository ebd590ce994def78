#include "core/infer/variance_band.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// The draws that are held at one time.
constexpr Index kBatch = 50;

LocalQuadratic quadratic_at(const Smoother& smoother, MatrixView x, Span y,
                            MatrixView at, Index point) {
  KernelWindow window(x, smoother.h, smoother.options);
  window.centre_on(at, point);
  return {window, y};
}

double standard_error(const Vec& weights, const ClusteredSquares& errors) {
  const Vec carried = errors.clustering.carry(weights);
  return std::sqrt(errors.surprise_variance * dot(carried, carried));
}

Deviations log_errors(const Smoother& smoother, MatrixView x, Span ratios,
                      const ClusteringFit& fit_errors, MatrixView at,
                      const BootstrapOptions& options, const Runtime& runtime) {
  const ClusteredSquares errors = fit_errors(ratios);
  Deviations out(at.rows(), options.draws);
  for (Index first = 0; first < options.draws; first += kBatch) {
    std::vector<Vec> drawn(std::min(kBatch, options.draws - first));
    std::vector<ClusteredSquares> refitted(drawn.size());
    parallel_for(length(drawn), runtime, [&](Index k) {
      Random random(options.seed, first + k);
      drawn[k] = errors.draw(random);
      refitted[k] = fit_errors(drawn[k]);
    });
    parallel_for(at.rows(), runtime, [&](Index point) {
      LocalQuadratic fit = quadratic_at(smoother, x, ratios, at, point);
      const Vec weights = fit.all_weights(x.rows());
      const double se = standard_error(weights, errors);
      for (Index k = 0; k < length(drawn); ++k) {
        for (Index i = 0; i < length(fit.rows()); ++i)
          fit.responses()[i] = drawn[k][fit.rows()[i]];
        out.set(point, first + k,
                std::log(fit.variance()) * se /
                    standard_error(weights, refitted[k]));
      }
    });
  }
  return out;
}

// The root mean square of the values that are above zero.
double upper_spread(const Vec& values) {
  const double squares =
      sum_of(values, [](double v) { return v > 0.0 ? v * v : 0.0; });
  const double count =
      sum_of(values, [](double v) { return v > 0.0 ? 1.0 : 0.0; });
  return std::sqrt(squares / std::max(count, 1.0));
}

// How many times those spreads hold the share `level` of whole draws. Outer
// quantiles in their place would rest on the very draws that they are to hold.
double widening(const Deviations& errors, const Vec& below, const Vec& above,
                double level) {
  Vec worst(errors.draws(), 0.0);
  for (Index draw = 0; draw < errors.draws(); ++draw) {
    for (Index i = 0; i < errors.points(); ++i) {
      const double error = errors.get(i, draw);
      const double size = error < 0.0 ? -error / below[i] : error / above[i];
      if (size > worst[draw] && size < kInf) worst[draw] = size;
    }
  }
  return order_quantile(worst, level);
}

}  // namespace

VarianceBand variance_band(const Smoother& smoother, MatrixView x, Span squares,
                           Span ratios, const ClusteringFit& fit_errors,
                           MatrixView at, double level, bool simultaneous,
                           const BootstrapOptions& options,
                           const Runtime& runtime) {
  const Deviations drawn =
      log_errors(smoother, x, ratios, fit_errors, at, options, runtime);
  const Vec none(at.rows(), kNaN);
  VarianceBand band = {none, none, none};
  Vec centre = none;
  Vec below = none;
  Vec above = none;
  Vec low_spread = none;
  Vec high_spread = none;
  parallel_for(at.rows(), runtime, [&](Index point) {
    Vec values;
    for (Index draw = 0; draw < options.draws; ++draw) {
      if (std::isfinite(drawn.get(point, draw)))
        values.push_back(drawn.get(point, draw));
    }
    if (values.empty()) return;
    centre[point] = quadratic_at(smoother, x, squares, at, point).variance();
    band.se[point] = std::sqrt(mean_square(values));
    const double share = 0.5 * (1.0 + level);
    above[point] = std::max(order_quantile(values, share), 0.0);
    high_spread[point] = upper_spread(values);
    values = times(std::move(values), -1.0);
    low_spread[point] = upper_spread(values);
    below[point] = std::max(order_quantile(values, share), 0.0);
  });
  const double factor =
      simultaneous ? widening(drawn, low_spread, high_spread, level) : 0.0;
  for (Index i = 0; i < at.rows(); ++i) {
    band.lower[i] =
        centre[i] * std::exp(-std::max(above[i], factor * high_spread[i]));
    band.upper[i] =
        centre[i] * std::exp(std::max(below[i], factor * low_spread[i]));
  }
  return band;
}

}  // namespace npvol
