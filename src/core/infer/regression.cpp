#include "core/infer/regression.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {

// Two rows j apart share lags + 1 - j of the windows of length lags + 1, so the
// estimate is the sum of the outer products of the window sums.
Matrix long_run_variance(MatrixView z, Index lags) {
  const Index n = z.rows();
  Matrix windows(n + lags, z.cols());
  for (Index j = 0; j < z.cols(); ++j) {
    double sum = 0.0;
    for (Index t = 0; t < n + lags; ++t) {
      sum += (t < n ? z(t, j) : 0.0) - (t > lags ? z(t - lags - 1, j) : 0.0);
      windows(t, j) = sum;
    }
  }
  Matrix variance = cross_products(windows);
  const double scale =
      1.0 / (static_cast<double>(n) * static_cast<double>(lags + 1));
  for (Index j = 0; j < z.cols(); ++j) {
    for (Index i = 0; i < z.cols(); ++i) variance(i, j) *= scale;
  }
  return variance;
}

Regression least_squares(MatrixView x, Span y) {
  const Index p = x.cols();
  RowwiseQr qr(p);
  Vec row(p + 1);
  for (Index i = 0; i < x.rows(); ++i) {
    for (Index j = 0; j < p; ++j) row[j] = x(i, j);
    row[p] = y[i];
    qr.add(row);
  }
  const std::optional<Vec> solution = qr.solve();
  if (!solution) {
    return {Vec(p, kNaN), Vec(y.size(), kNaN), Matrix(p, p, kNaN),
            Status::kSingular};
  }
  return {*solution, difference(y, multiply(x, *solution)), qr.inverse_gram(),
          Status::kOk};
}

Vec line_coefficients(MatrixView x, Span y) {
  const Index p = x.cols();
  Matrix table(x.rows(), p);
  Vec centres(p);
  for (Index j = 0; j < p; ++j) {
    const Span column = j + 1 < p ? x.col(j + 1) : y;
    centres[j] = mean(column);
    write_scaled(column, centres[j], 1.0, &table(0, j));
    // A column that only rounding moves is left to the rotations to refuse.
    if (!(dot(table.col(j), table.col(j)) > 1e-12 * dot(column, column)))
      return least_squares(x, y).coefficients;
  }
  std::optional<Vec> slopes = solve_normal_equations(table);
  if (!slopes) return least_squares(x, y).coefficients;
  slopes->insert(slopes->begin(), centres.back() - dot(*slopes, centres));
  return *slopes;
}

Matrix classical_covariance(const Regression& fit, Index lost) {
  const auto n = static_cast<double>(fit.residuals.size());
  const double variance =
      mean_square(fit.residuals) * n / (n - static_cast<double>(lost));
  Matrix covariance = fit.inverse_gram;
  for (Index j = 0; j < covariance.cols(); ++j) {
    for (Index i = 0; i < covariance.rows(); ++i) covariance(i, j) *= variance;
  }
  return covariance;
}

Matrix robust_covariance(MatrixView x, const Regression& fit, Index lags) {
  // Each row's share of the estimation error, times the root of n.
  const double root = std::sqrt(static_cast<double>(x.rows()));
  Matrix influence(x.rows(), x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    const Vec column = multiply(x, fit.inverse_gram.col(j));
    for (Index i = 0; i < x.rows(); ++i) {
      influence(i, j) = root * column[i] * fit.residuals[i];
    }
  }
  return long_run_variance(influence, lags);
}

double wald_statistic(Span gap, const Matrix& covariance) {
  const std::optional<Matrix> inverse = invert_positive(covariance);
  if (!inverse) return kNaN;
  return dot(gap, multiply(*inverse, gap));
}

}  // namespace npvol
