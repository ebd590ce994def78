#include "core/models/semiarch/bootstrap.h"

#include <cmath>

#include "core/base/linalg.h"

namespace npvol {

Deviations news_errors(const SemiarchData& data, double h, Span variance,
                       const NewsPivots& pivots, const Smoother& smoother,
                       const ClusteringFit& fit_errors, Span at,
                       const BootstrapOptions& options,
                       const Runtime& runtime) {
  const Index n = data.size();
  const Vec z = data.unsorted(data.z);
  Vec ratios = data.unsorted(data.y);
  for (Index t = 0; t < n; ++t) ratios[t] /= variance[t];
  const GaussianGrid grid(data.z, data.order, h);
  // The unweighted fit's own variances are too low just when its pi is.
  const Vec scale = data.variance.empty()
                        ? Vec(variance.begin(), variance.end())
                        : data.unsorted(data.variance);
  std::vector<Vec> pi_errors(options.draws);
  // Before its constraint the estimate of pi is linear in the squares, so its
  // error is the estimate from their errors alone.
  const auto estimate_pi_again = [&](Index draw, Span drawn) {
    if (data.x.cols() == 0) return;
    Vec surprises(n);
    for (Index t = 0; t < n; ++t) surprises[t] = scale[t] * (drawn[t] - 1.0);
    pi_errors[draw] =
        estimate_pi(SemiarchData(data, surprises), grid, false).unconstrained;
  };
  Deviations errors =
      log_errors(smoother, as_column(z), ratios, fit_errors, as_column(at),
                 options, runtime, estimate_pi_again);
  parallel_for(options.draws, runtime, [&](Index draw) {
    for (Index i = 0; i < at.size(); ++i) {
      const double ratio =
          std::exp(-errors.get(i, draw)) +
          dot(pivots.per_pi.col(i), pi_errors[draw]) / pivots.whole.centre[i];
      errors.set(i, draw, ratio > 1.0 ? -std::log(ratio) : 1.0 - ratio);
    }
  });
  return errors;
}

NewsBand news_band(const Deviations& errors, Span centres, double level,
                   bool simultaneous, const Runtime& runtime) {
  const SkewedBand reach =
      make_skewed_band(errors, level, simultaneous, runtime);
  NewsBand band = {reach.se, reach.above, reach.below};
  for (Index i = 0; i < centres.size(); ++i) {
    band.se[i] *= centres[i];
    band.down[i] *= centres[i];
    band.up[i] = centres[i] * std::expm1(band.up[i]);
  }
  return band;
}

}  // namespace npvol
