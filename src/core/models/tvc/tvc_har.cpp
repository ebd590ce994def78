#include "core/models/tvc/tvc_har.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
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
  const double variance = variance_of(y);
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

TvcPath fit_tvc(MatrixView x, Span y, const TvcOptions& options,
                const Runtime& runtime) {
  TvcFit fit = tvc_sweep(x, y, options, runtime);
  Vec residuals = fitted_values(x, fit.coefficients);
  double squares = 0.0;
  double used = 0.0;
  for (Index t = 0; t < x.rows(); ++t) {
    residuals[t] = y[t] - residuals[t];
    if (std::isnan(residuals[t])) continue;
    squares += residuals[t] * residuals[t];
    ++used;
  }
  return {std::move(fit), std::move(residuals), squares / used};
}

Vec boundary_coefficients(MatrixView x, Span y, const TvcOptions& options) {
  const Index n = x.rows();
  const Index p = x.cols();
  const Index count = std::min(n, options.reach(n) + 1);
  const Index size = options.linear ? 2 * p : p;
  // Each row times the root of its weight, and the variables about their means.
  Matrix table(count, size + 1);
  Vec u(count);
  for (Index i = 0; i < count; ++i) {
    u[i] = static_cast<double>(i + 1 - count) / options.width(n);
    table(i, 0) = std::sqrt(kernel_weight(options.kernel, u[i]));
  }
  Vec centres(p + 1, 0.0);
  bool varies = true;
  for (Index j = 1; j <= p; ++j) {
    const Span column = (j < p ? x.col(j) : y).from(n - count);
    const Index place = j < p ? j : size;
    centres[j] = mean(column);
    write_scaled(column, centres[j], 1.0, &table(0, place));
    multiply_each(table.col(0), table.col(place), &table(0, place));
    varies = varies && dot(table.col(place), table.col(place)) >
                           1e-12 * dot(column, column);
  }
  for (Index j = p; j < size; ++j)
    multiply_each(u, table.col(j - p), &table(0, j));
  std::optional<Vec> solution = solve_normal_equations(table);
  if (!solution || !varies) {
    TvcFit fit(1, p, false);
    tvc_point(x, y, options, static_cast<double>(n - 1), 0, fit);
    return fit.coefficients.values();
  }
  solution->resize(p);
  (*solution)[0] += centres[p] - dot(*solution, centres);
  return *solution;
}

}  // namespace npvol
