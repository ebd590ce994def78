#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/tvc/tvc.h"

namespace npvol {

void tvc_point(MatrixView x, Span y, const TvcOptions& options, double place,
               Index point, TvcFit& out) {
  const Index n = x.rows();
  const Index p = x.cols();
  const Index size = options.linear ? 2 * p : p;
  const auto own = static_cast<Index>(std::floor(place));
  const Index last = std::min(n - 1, own + 1 + options.reach(n));
  RowwiseQr qr(size);
  RowwiseQr level(p);
  Vec row(size + 1);
  for (Index t = std::max<Index>(own - options.reach(n), 0); t <= last; ++t) {
    if (t >= own + options.skip_from && t <= own + options.skip_to) continue;
    const double u = (static_cast<double>(t) - place) / options.width(n);
    const double weight = kernel_weight(options.kernel, u);
    if (options.standard_errors) {
      for (Index j = 0; j < p; ++j) row[j] = x(t, j);
      level.add(row, weight);
    }
    for (Index j = 0; j < p; ++j) row[j] = x(t, j);
    for (Index j = p; j < size; ++j) row[j] = u * x(t, j - p);
    row[size] = y[t];
    qr.add(row, weight);
  }
  const std::optional<Vec> solution = qr.solve();
  for (Index j = 0; j < p; ++j)
    out.coefficients(point, j) = solution ? (*solution)[j] : kNaN;
  if (!options.standard_errors) return;
  const Matrix inverse = solution ? level.inverse_gram() : Matrix(p, p, kNaN);
  for (Index j = 0; j < p; ++j) {
    out.unit_variance(point, j) =
        kernel_roughness(options.kernel) * inverse(j, j);
  }
}

}  // namespace npvol
