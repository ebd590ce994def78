// Regression with coefficients that vary smoothly in time (Chen, Gao, Li and
// Silvapulle, 2013). Row t of n stands at tau = (t + 1) / n, and the first
// column of the design is the intercept.
#ifndef NPVOL_CORE_MODELS_TVC_TVC_H_
#define NPVOL_CORE_MODELS_TVC_TVC_H_

#include <algorithm>

#include "core/base/runtime.h"
#include "core/models/har/design.h"
#include "core/smooth/kernel.h"

namespace npvol {

struct TvcOptions {
  Kernel kernel = Kernel::kEpanechnikov;
  bool linear = true;
  double h = 1.0;  // In units of tau.
  // The fit at row t leaves out the rows from t + skip_from to t + skip_to.
  Index skip_from = 1;
  Index skip_to = 0;
  bool standard_errors = false;

  // The bandwidth in rows. Beyond the cap every weight is one.
  double width(Index n) const {
    return std::min(h, 1e9) * static_cast<double>(n);
  }
  // The furthest row with any weight. The Gaussian is 2e-16 at 8.5.
  Index reach(Index n) const {
    const double rows = width(n) * (kernel == Kernel::kGaussian ? 8.5 : 1.0);
    return static_cast<Index>(
        std::min(std::ceil(rows) - 1.0, static_cast<double>(n)));
  }
};

// One row per point; NaN where the local design is singular.
struct TvcFit {
  TvcFit(Index points, Index size, bool standard_errors)
      : coefficients(points, size, kNaN),
        unit_variance(standard_errors ? points : 0, size, kNaN) {}

  Matrix coefficients;
  // The variances of Proposition 1, per unit of error variance.
  Matrix unit_variance;
};

// The fit at every row, in time linear in n for any bandwidth.
TvcFit tvc_sweep(MatrixView x, Span y, const TvcOptions& options,
                 const Runtime& runtime);

// The fit at one place, counted in rows from zero, by an orthogonal
// factorisation. It fills row `point` of `out`.
void tvc_point(MatrixView x, Span y, const TvcOptions& options, double place,
               Index point, TvcFit& out);

// Like tvc_point(), but with a local quadratic, and with White's variance in
// place of `unit_variance`. It gives the centre of an interval that allows for
// the smoothing bias.
void tvc_pivot(MatrixView x, Span y, const TvcOptions& options, double place,
               Index point, TvcFit& out);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TVC_TVC_H_
