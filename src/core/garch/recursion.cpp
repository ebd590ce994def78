#include "core/garch/recursion.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"

namespace npvol {

double GarchRecursion::first_variance() const {
  if (!pi.empty()) return start_variance;
  return omega + (alpha + 0.5 * gamma + beta) * start_variance;
}

double GarchRecursion::level(MatrixView x, Index t) const {
  double sum = omega;
  for (Index j = 0; j < length(pi); ++j) sum += pi[j] * x(t, j);
  return sum;
}

double GarchRecursion::next(double h, double e, MatrixView x, Index t) const {
  const double fall = std::min(e, 0.0);
  return level(x, t) + alpha * e * e + gamma * fall * fall + beta * h;
}

double GarchRecursion::filter(Span e, MatrixView x) const {
  double h = first_variance();
  for (Index t = 0; t < e.size(); ++t) h = next(h, e[t], x, t);
  return h;
}

Vec GarchRecursion::forecast(Span e, MatrixView x, MatrixView future_x,
                             Index steps) const {
  Vec path(steps, filter(e, x));
  for (Index k = 1; k < steps; ++k) {
    path[k] =
        level(future_x, k - 1) + (alpha + 0.5 * gamma + beta) * path[k - 1];
  }
  return path;
}

Matrix GarchRecursion::simulate(MatrixView shocks, MatrixView x) const {
  Matrix paths(shocks.rows(), shocks.cols());
  for (Index p = 0; p < shocks.cols(); ++p) {
    double h = first_variance();
    for (Index t = 0; t < shocks.rows(); ++t) {
      paths(t, p) = h > 0.0 ? std::sqrt(h) * shocks(t, p) : kNaN;
      h = next(h, paths(t, p), x, t);
    }
  }
  return paths;
}

Matrix carry_forward(MatrixView x, MatrixView later, Index fitted_rows,
                     Index steps, double floor) {
  Matrix future(steps, x.cols());
  for (Index j = 0; j < x.cols() && steps > 0; ++j) {
    const Span before = x.col(j).slice(0, fitted_rows - 1);
    const Span after = x.col(j).slice(1, fitted_rows - 1);
    const double from = mean(before);
    const double to = mean(after);
    double cross = 0.0;
    double spread = 0.0;
    for (Index t = 0; t < before.size(); ++t) {
      cross += (before[t] - from) * (after[t] - to);
      spread += (before[t] - from) * (before[t] - from);
    }
    const double slope = spread > 0.0 ? cross / spread : 0.0;
    double value = x(x.rows() - 1, j);
    for (Index k = 0; k < steps; ++k) {
      const bool given = k < later.rows() && !std::isnan(later(k, j));
      future(k, j) = value =
          given ? later(k, j) : std::max(floor, to + slope * (value - from));
    }
  }
  return future;
}

}  // namespace npvol
