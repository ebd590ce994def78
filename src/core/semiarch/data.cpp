#include "core/semiarch/data.h"

#include <algorithm>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"
#include "core/smooth/univariate.h"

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

Robinson estimate_pi(const SemiarchData& data, double h,
                     const Runtime& runtime) {
  const Index n = data.size();
  const Index k = data.x.cols();
  if (k == 0) return {};
  Matrix residuals(n, k + 1);
  Smooth smooth(n);
  bool explained = false;
  for (Index j = 0; j <= k; ++j) {
    const Span values = j < k ? data.x.col(j) : Span(data.y);
    UnivariateSmoother(data.z, values, data.z, {})
        .run_sorted(h, runtime, smooth);
    for (Index i = 0; i < n; ++i)
      residuals(i, j) = values[i] - smooth.estimate[i];
    if (j < k && mean_square(residuals.col(j)) <= 1e-18 * mean_square(values))
      explained = true;
  }
  const MatrixView x(residuals.values().data(), n, k);
  const Regression fit = least_squares(x, residuals.col(k));
  if (fit.status != Status::kOk || explained) {
    return {Vec(k, kNaN), Vec(k, kNaN), Matrix(k, k, kNaN), Matrix(k, k, kNaN),
            Status::kSingular};
  }
  Robinson result = {fit.coefficients, fit.coefficients,
                     robust_covariance(x, fit, 0), classical_covariance(fit, 0),
                     Status::kOk};
  if (*std::min_element(result.pi.begin(), result.pi.end()) < 0.0) {
    result.pi = nonnegative_fit(x, residuals.col(k));
  }
  return result;
}

}  // namespace npvol
