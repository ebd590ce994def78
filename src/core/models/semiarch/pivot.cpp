#include "core/models/semiarch/pivot.h"

#include "core/base/linalg.h"

namespace npvol {

NewsPivots news_pivots(const SemiarchData& data, const Robinson& first_step,
                       Span variance, const Smoother& smoother, Span at,
                       const Runtime& runtime) {
  const Vec offset = multiply(data.x, first_step.pi);
  NewsPivots out = {Pivots(at.size()), Vec(at.size(), kNaN),
                    Matrix(data.x.cols(), at.size()), Vec(at.size(), kNaN)};
  parallel_for(at.size(), runtime, [&](Index point) {
    KernelWindow window(as_column(data.z), smoother.h, smoother.options);
    window.centre_on(as_column(at), point);
    LocalQuadratic fit(window, data.y);
    const std::vector<Index>& rows = fit.rows();
    double mass = 0.0;
    double shift = 0.0;
    Vec per_pi(data.x.cols(), 0.0);
    for (Index i = 0; i < length(rows); ++i) {
      const double weight = fit.kernel()[i] / variance[data.order[rows[i]]];
      mass += weight;
      shift += weight * offset[rows[i]];
      for (Index j = 0; j < data.x.cols(); ++j)
        per_pi[j] += weight * data.x(rows[i], j);
    }
    shift /= mass;
    for (Index i = 0; i < length(rows); ++i)
      fit.responses()[i] *=
          1.0 + (shift - offset[rows[i]]) / variance[data.order[rows[i]]];
    out.whole.record(point, fit.variance(),
                     data.unsorted(fit.all_weights(data.size())),
                     data.clustering);
    out.shift[point] = shift;
    for (Index j = 0; j < data.x.cols(); ++j)
      out.per_pi(j, point) = per_pi[j] / mass;
    out.passed[point] =
        dot(per_pi, multiply(first_step.covariance, per_pi)) / (mass * mass);
  });
  return out;
}

}  // namespace npvol
