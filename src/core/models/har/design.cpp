#include "core/models/har/design.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// The mean of the last few values of a growing series. They are added afresh
// every so often, so that a spike's rounding error does not linger.
class PeriodMean {
 public:
  explicit PeriodMean(Index period)
      : period_(period), share_(1.0 / static_cast<double>(period)) {}

  // Of the values before z[t]. Call it for t, t + 1, and so on.
  double operator()(const double* z, Index t) {
    if (age_-- > 0) {
      sum_ += z[t - 1] - z[t - 1 - period_];
    } else {
      age_ = period_ == 1 ? 0 : std::max<Index>(period_, 32);
      sum_ = std::accumulate(z + t - period_, z + t, 0.0);
    }
    return sum_ * share_;
  }

 private:
  Index period_;
  double share_;
  double sum_ = 0.0;
  Index age_ = 0;
};

}  // namespace

Matrix Har::design() const {
  const Index m = length(periods);
  const Index n = rows();
  const Index first = lags();
  Matrix out(n, size());
  std::fill_n(&out(0, 0), n, 1.0);
  for (Index j = 0; j < m; ++j) {
    double* column = &out(0, 1 + j);
    if (periods[j] == 1) {
      std::copy_n(z.begin() + first - 1, n, column);
      continue;
    }
    PeriodMean period(periods[j]);
    for (Index i = 0; i < n; ++i) column[i] = period(z.begin(), first + i);
  }
  for (Index j = 0; j < x.cols(); ++j)
    std::copy_n(x.col(j).begin() + first - 1, n, &out(0, 1 + m + j));
  return out;
}

void Har::regressors(Span past, MatrixView covariates, Index t,
                     double* out) const {
  *out++ = 1.0;
  for (const Index period : periods)
    *out++ = PeriodMean(period)(past.begin(), past.size());
  for (Index j = 0; j < x.cols(); ++j) *out++ = covariates(t, j);
}

Vec Har::rebuild(MatrixView coefficients, Span errors) const {
  const Index m = length(periods);
  Vec path(z.begin(), z.end());
  std::vector<PeriodMean> means(periods.begin(), periods.end());
  for (Index i = 0; i < rows(); ++i) {
    const Index row = std::min(i, coefficients.rows() - 1);
    double value = coefficients(row, 0) + errors[i];
    for (Index j = 0; j < x.cols(); ++j)
      value += coefficients(row, 1 + m + j) * x(lags() + i - 1, j);
    for (Index j = 0; j < m; ++j)
      value += coefficients(row, 1 + j) * means[j](path.data(), lags() + i);
    path[lags() + i] = value;
  }
  return path;
}

Vec Har::iterate(MatrixView coefficients, MatrixView future_x,
                 Index steps) const {
  Vec path(z.end() - lags(), z.end());
  Vec row(size());
  for (Index k = 0; k < steps; ++k) {
    regressors(path, k == 0 ? x : future_x, k == 0 ? z.size() - 1 : k - 1,
               row.data());
    double value = 0.0;
    for (Index j = 0; j < size(); ++j)
      value += coefficients(std::min(k, coefficients.rows() - 1), j) * row[j];
    path.push_back(value);
  }
  return {path.begin() + lags(), path.end()};
}

Vec Har::autoregression(Span coefficients) const {
  Vec phi(lags(), 0.0);
  for (Index j = 0; j < length(periods); ++j) {
    for (Index i = 0; i < periods[j]; ++i)
      phi[i] += coefficients[1 + j] / static_cast<double>(periods[j]);
  }
  return phi;
}

Vec fitted_values(MatrixView x, MatrixView coefficients, Index ahead) {
  if (coefficients.rows() == 1)
    return multiply(x.slice(ahead, x.rows() - ahead),
                    Matrix(coefficients).values());
  Vec fitted = filled(x.rows() - ahead, 0.0);
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index t = 0; t < length(fitted); ++t)
      fitted[t] += x(t + ahead, j) * coefficients(t, j);
  }
  return fitted;
}

Vec Har::residuals(MatrixView coefficients) const {
  return difference(response(), fitted_values(design(), coefficients));
}

// Steps the Durbin-Levinson recursion down: the process is stationary exactly
// when every partial autocorrelation is below one in size.
double variance_ratio(Vec autoregression) {
  double ratio = 1.0;
  Vec& phi = autoregression;
  while (!phi.empty()) {
    const double partial = phi.back();
    if (!(std::abs(partial) < 1.0)) return kInf;
    phi.pop_back();
    const double scale = 1.0 / (1.0 - partial * partial);
    ratio *= scale;
    for (Index i = 0, j = length(phi) - 1; i <= j; ++i, --j) {
      const double early = phi[i];
      const double late = phi[j];
      phi[i] = (early + partial * late) * scale;
      phi[j] = (late + partial * early) * scale;
    }
  }
  return ratio;
}

Vec impulse_response(Span autoregression, Index steps) {
  Vec psi(steps, 0.0);
  psi[0] = 1.0;
  for (Index k = 1; k < steps; ++k) {
    for (Index i = 0; i < std::min(k, autoregression.size()); ++i)
      psi[k] += autoregression[i] * psi[k - 1 - i];
  }
  return psi;
}

Vec forecast_variance(Span response, double first, double omega,
                      double persistence) {
  Vec variance(response.size(), first);
  double squares = 1.0;
  for (Index k = 1; k < response.size(); ++k) {
    const double square = response[k] * response[k];
    variance[k] =
        square * first + omega * squares + persistence * variance[k - 1];
    squares += square;
  }
  return variance;
}

}  // namespace npvol
