#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/models/tvc/tvc.h"

namespace npvol {

void tvc_point(MatrixView x, Span y, const TvcOptions& options, double place,
               Index point, TvcFit& out) {
  const Index n = x.rows();
  const Index p = x.cols();
  const Index size = options.linear ? 2 * p : p;
  const auto home = static_cast<Index>(std::floor(place));
  const Index last = std::min(n - 1, home + 1 + options.reach(n));
  RowwiseQr qr(size);
  RowwiseQr level(p);
  Vec row(size + 1);
  for (Index t = std::max<Index>(home - options.reach(n), 0); t <= last; ++t) {
    if (t >= home + options.skip_from && t <= home + options.skip_to) continue;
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

void tvc_pivot(MatrixView x, Span y, const TvcOptions& options, double place,
               Index point, TvcFit& out) {
  const Index n = x.rows();
  const Index p = x.cols();
  const auto home = static_cast<Index>(std::floor(place));
  const Index first = std::max<Index>(home - options.reach(n), 0);
  const Index count = std::min(n, home + 2 + options.reach(n)) - first;
  Matrix weighted(count, 3 * p);
  RowwiseQr qr(3 * p);
  Vec row(3 * p + 1);
  for (Index i = 0; i < count; ++i) {
    const double u =
        (static_cast<double>(first + i) - place) / options.width(n);
    const double weight = kernel_weight(options.kernel, u);
    for (Index j = 0; j < 3 * p; ++j) {
      row[j] = j < p ? x(first + i, j) : u * row[j - p];
      weighted(i, j) = weight * row[j];
    }
    row[3 * p] = y[first + i];
    qr.add(row, weight);
  }
  const std::optional<Vec> solution = qr.solve();
  if (!solution) return;
  const Matrix inverse = qr.inverse_gram();
  Vec errors(count);
  for (Index i = 0; i < count; ++i) {
    const double u =
        (static_cast<double>(first + i) - place) / options.width(n);
    errors[i] = y[first + i];
    for (Index j = 0; j < p; ++j) {
      errors[i] -= x(first + i, j) *
                   ((*solution)[j] +
                    u * ((*solution)[p + j] + u * (*solution)[2 * p + j]));
    }
  }
  for (Index j = 0; j < p; ++j) {
    Vec weights = multiply(weighted, inverse.col(j));
    multiply_each(weights, errors, weights.data());
    out.coefficients(point, j) = (*solution)[j];
    out.unit_variance(point, j) = dot(weights, weights);
  }
}

}  // namespace npvol
