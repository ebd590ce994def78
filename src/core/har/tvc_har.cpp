#include "core/har/tvc_har.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"

namespace npvol {

Search choose_tvc_bandwidth(MatrixView x, Span y, Index lags,
                            TvcOptions options, TvcRule rule,
                            const Runtime& runtime) {
  constexpr double kTolerance = 4e-3;
  const Index n = y.size();
  const Index ahead = rule == TvcRule::kForecast ? 1 : 0;
  options.skip_from = ahead;
  options.skip_to =
      rule == TvcRule::kForecast ? n : (rule == TvcRule::kBlock ? lags : 0);
  const double variance = mean_square(y, mean(y));
  const Objective score = [&](double log_h) {
    options.h = std::exp(log_h);
    Vec errors =
        fitted_values(x, tvc_sweep(x, y, options, runtime).coefficients, ahead);
    for (Index t = 0; t < length(errors); ++t) errors[t] -= y[t + ahead];
    const Index first = ahead * (length(errors) / 2);
    return mean_square(Span(errors).slice(first, length(errors) - first)) /
           variance;
  };

  // The narrowest window keeps several rows per unknown beyond those left out.
  const double narrow = options.kernel == Kernel::kGaussian ? 0.5 : 1.0;
  const double rows =
      static_cast<double>(lags + 8 * x.cols()) / static_cast<double>(n);
  const double lower = std::log(narrow * std::clamp(rows, 0.02, 1.0));
  const double upper = std::log(2.0);
  if (rule != TvcRule::kLeaveOneOut)
    return minimise(score, lower, upper, 13, kTolerance);

  Search search = minimise(score, lower, upper, 33, kTolerance);
  const std::vector<Point>& grid = search.grid;
  Index lowest = -1;
  for (Index i = 1; i + 1 < length(grid); ++i) {
    const bool dip =
        grid[i].value < grid[i - 1].value && grid[i].value <= grid[i + 1].value;
    if (dip && (lowest < 0 || grid[i].value < grid[lowest].value)) lowest = i;
  }
  if (lowest > 0) {
    search.best = refine(score, grid, lowest, kTolerance);
    search.edge = 0;
  }
  return search;
}

Matrix multi_stage_coefficients(const Har& har, const TvcOptions& options,
                                MatrixView future_x, Index steps,
                                const Runtime& runtime) {
  const Index n = har.rows();
  const Matrix observed = har.design();
  Matrix x(n + steps, har.size());
  for (Index j = 0; j < har.size(); ++j)
    std::copy_n(observed.col(j).begin(), n, &x(0, j));
  Vec z(har.z.begin(), har.z.end());
  Vec row(har.size());
  TvcFit fit(steps, har.size(), false);
  for (Index k = 0; k < steps; ++k) {
    if (k % 64 == 63) runtime.poll();
    tvc_point(MatrixView(x).slice(k, n), Span(z).slice(har.lags() + k, n),
              options, static_cast<double>(n - 1), k, fit);
    if (std::isnan(fit.coefficients(k, 0))) break;
    har.regressors(z, k == 0 ? har.x : future_x,
                   k == 0 ? har.z.size() - 1 : k - 1, row.data());
    double forecast = 0.0;
    for (Index j = 0; j < har.size(); ++j) {
      x(n + k, j) = row[j];
      forecast += row[j] * fit.coefficients(k, j);
    }
    z.push_back(forecast);
  }
  return fit.coefficients;
}

}  // namespace npvol
