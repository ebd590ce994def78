#include "core/infer/variance_band.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"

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

}  // namespace

Deviations log_errors(const Smoother& smoother, MatrixView x, Span ratios,
                      const ClusteringFit& fit_errors, MatrixView at,
                      const BootstrapOptions& options, const Runtime& runtime,
                      const DrawVisitor& visit) {
  const ClusteredSquares errors = fit_errors(ratios);
  Deviations out(at.rows(), options.draws);
  for (Index first = 0; first < options.draws; first += kBatch) {
    std::vector<Vec> drawn(std::min(kBatch, options.draws - first));
    std::vector<ClusteredSquares> refitted(drawn.size());
    parallel_for(length(drawn), runtime, [&](Index k) {
      Random random(options.seed, first + k);
      drawn[k] = errors.draw(random);
      refitted[k] = fit_errors(drawn[k]);
      if (visit) visit(first + k, drawn[k]);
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

VarianceBand variance_band(const Smoother& smoother, MatrixView x, Span squares,
                           Span ratios, const ClusteringFit& fit_errors,
                           MatrixView at, double level, bool simultaneous,
                           const BootstrapOptions& options,
                           const Runtime& runtime) {
  const SkewedBand errors = make_skewed_band(
      log_errors(smoother, x, ratios, fit_errors, at, options, runtime), level,
      simultaneous, runtime);
  VarianceBand band = {Vec(at.rows(), kNaN), Vec(at.rows(), kNaN), errors.se};
  parallel_for(at.rows(), runtime, [&](Index i) {
    const double centre = quadratic_at(smoother, x, squares, at, i).variance();
    band.lower[i] = centre * std::exp(-errors.above[i]);
    band.upper[i] = centre * std::exp(errors.below[i]);
  });
  return band;
}

}  // namespace npvol
