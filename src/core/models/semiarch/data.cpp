#include "core/models/semiarch/data.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"
#include "core/smooth/sample.h"

namespace npvol {
namespace {

// Nonnegative least squares by coordinate descent, which is exact at once for
// one covariate.
Vec nonnegative_fit(MatrixView x, Span y) {
  const Index k = x.cols();
  Matrix gram(k, k);
  Vec slack(k, 0.0);  // x'(y - x pi)
  for (Index j = 0; j < k; ++j) {
    for (Index i = 0; i < x.rows(); ++i) {
      slack[j] += x(i, j) * y[i];
      for (Index l = 0; l < k; ++l) gram(j, l) += x(i, j) * x(i, l);
    }
  }
  const double size = mean_square(y) * static_cast<double>(y.size());
  Vec pi(k, 0.0);
  double moved = kInf;
  for (int sweep = 0; sweep < 100000 && moved > 1e-26 * size; ++sweep) {
    moved = 0.0;
    for (Index j = 0; j < k; ++j) {
      const double step = std::max(slack[j] / gram(j, j), -pi[j]);
      pi[j] += step;
      for (Index l = 0; l < k; ++l) slack[l] -= step * gram(l, j);
      moved += step * step * gram(j, j);
    }
  }
  return pi;
}

// The sandwich in which each row's error is the same multiple of its variance.
Matrix scaled_covariance(const SemiarchData& data, MatrixView x,
                         Regression fit) {
  const Index n = data.size();
  Vec values(n);
  for (Index i = 0; i < n; ++i) values[i] = data.y[i] / data.variance[i];
  double spread = 0.0;
  double expected = 1.0;
  for (const double ratio : data.unsorted(values)) {
    spread += (ratio - expected) * (ratio - expected) / static_cast<double>(n);
    expected = data.clustering.next(expected, ratio);
  }
  Matrix carried(n, x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < n; ++i)
      values[i] = x(i, j) * (data.weighted ? 1.0 : data.variance[i]);
    const Vec weights = data.clustering.carry(data.unsorted(values));
    std::copy(weights.begin(), weights.end(), &carried(0, j));
  }
  fit.residuals.assign(n, std::sqrt(spread));
  return robust_covariance(carried, fit, 0);
}

// The covariates and the squares, each less its kernel mean, and then a column
// of no use. Weighted rows are divided by their variance.
Matrix partial_residuals(const SemiarchData& data, const GaussianGrid& grid) {
  const Index n = data.size();
  const Index k = data.x.cols();
  Matrix table(n, k + 2, 1.0);
  std::copy(data.x.values().begin(), data.x.values().end(), &table(0, 0));
  std::copy(data.y.begin(), data.y.end(), &table(0, k));
  const auto divided = [&](Matrix rows) {
    for (Index j = 0; j < rows.cols(); ++j) {
      for (Index i = 0; i < n; ++i) rows(i, j) /= data.variance[i];
    }
    return rows;
  };
  const Matrix sums = data.weighted
                          ? grid.sums(data.order, divided(divided(table)))
                          : grid.sums(data.order, table);
  for (Index i = 0; i < n; ++i) {
    const double share = 1.0 / sums(i, k + 1);
    for (Index j = 0; j <= k; ++j) table(i, j) -= sums(i, j) * share;
  }
  if (data.weighted) return divided(std::move(table));
  return table;
}

}  // namespace

SemiarchData::SemiarchData(Span shocks, Span squares, MatrixView covariates)
    : x(covariates.rows(), covariates.cols()) {
  const Groups groups(shocks);
  order = groups.order;
  z = groups.gather(shocks);
  y = groups.gather(squares);
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < size(); ++i) x(i, j) = covariates(order[i], j);
  }
}

SemiarchData::SemiarchData(const SemiarchData& whole, Span squares)
    : order(squares.size()),
      z(squares.size()),
      y(squares.size()),
      x(squares.size(), whole.x.cols()),
      weighted(whole.weighted) {
  for (Index from = 0, i = 0; from < whole.size(); ++from) {
    if (whole.order[from] >= squares.size()) continue;
    order[i] = whole.order[from];
    z[i] = whole.z[from];
    y[i] = squares[order[i]];
    for (Index j = 0; j < x.cols(); ++j) x(i, j) = whole.x(from, j);
    if (!whole.variance.empty()) variance.push_back(whole.variance[from]);
    ++i;
  }
}

void SemiarchData::set_variance(Span by_row, bool weight) {
  variance.resize(by_row.size());
  for (Index i = 0; i < by_row.size(); ++i) variance[i] = by_row[order[i]];
  weighted = weight && !by_row.empty();
}

Vec SemiarchData::unsorted(Span sorted) const {
  Vec out(sorted.size());
  for (Index i = 0; i < sorted.size(); ++i) out[order[i]] = sorted[i];
  return out;
}

Robinson estimate_pi(const SemiarchData& data, double h) {
  if (data.x.cols() == 0) return {};
  return estimate_pi(data, GaussianGrid(data.z, data.order, h), true);
}

Robinson estimate_pi(const SemiarchData& data, const GaussianGrid& grid,
                     bool covariances) {
  const Index n = data.size();
  const Index k = data.x.cols();
  const Matrix table = partial_residuals(data, grid);
  const MatrixView residuals(table.values().data(), n, k + 1);
  bool explained = false;
  for (Index j = 0; j < k; ++j) {
    if (dot(table.col(j), table.col(j)) <=
        1e-18 * dot(data.x.col(j), data.x.col(j)))
      explained = true;
  }
  const MatrixView x(table.values().data(), n, k);
  Robinson result;
  std::optional<Vec> pi = solve_normal_equations(residuals);
  if (!pi || covariances) {
    const Regression fit = least_squares(x, residuals.col(k));
    if (!pi && fit.status == Status::kOk) pi = fit.coefficients;
    result.robust_covariance = robust_covariance(x, fit, 0);
    result.classical_covariance = classical_covariance(fit, 0);
    result.covariance = data.variance.empty() || fit.status != Status::kOk
                            ? result.robust_covariance
                            : scaled_covariance(data, x, fit);
  }
  if (!pi || explained) {
    const Matrix none(k, k, kNaN);
    return {Vec(k, kNaN), Vec(k, kNaN), none, none, none, Status::kSingular};
  }
  result.pi = result.unconstrained = *pi;
  if (*std::min_element(result.pi.begin(), result.pi.end()) < 0.0) {
    result.pi = nonnegative_fit(x, residuals.col(k));
  }
  return result;
}

}  // namespace npvol
