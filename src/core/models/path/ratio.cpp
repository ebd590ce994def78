#include "core/models/path/ratio.h"

#include <algorithm>

#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/models/path/inputs.h"
#include "core/models/path/ridge.h"

namespace npvol {
namespace {

// The constants of ?vol_path.
constexpr std::array<double, 4> kLives = {5.0, 30.0, 120.0,
                                          kTrendLives[kRatioTrend]};
constexpr std::array<Prior, 4> kPriors = {
    {{0.0, 100.0}, {0.2, 100.0}, {0.4, 100.0}, {0.0, 1000.0}}};
constexpr double kLargestSquare = 40.0;
constexpr double kLeastMean = 0.01;

constexpr double kHalfPi = 1.5707963267948966;
constexpr int kMostSteps = 50;

// The mean square that normal returns of this mean size would have.
double usual_square(Span squares) {
  double sizes = 0.0;
  double count = 0.0;
  for (const double square : squares) {
    if (std::isnan(square)) continue;
    sizes += std::sqrt(square);
    count += 1.0;
  }
  return kHalfPi * std::pow(sizes / count, 2);
}

}  // namespace

VarianceRatio::VarianceRatio(Span squares, Span trend, MatrixView known)
    : unit_(usual_square(squares)) {
  restart();
  extend(squares, trend);
  estimate(squares, known);
}

void VarianceRatio::restart() {
  means_.fill(1.0);
  for (Vec& column : columns_) column.clear();
}

void VarianceRatio::extend(Span squares, Span trend) {
  const Index done = length(columns_[0]);
  std::array<double, kRecent> rates = {};
  std::array<double*, kRecent> to = {};
  for (Index j = 0; j < kRecent; ++j) {
    rates[j] = 1.0 - kept(kLives[j]);
    columns_[j].resize(done + squares.size());
    to[j] = columns_[j].data() + done;
  }
  std::array<double, kRecent> means = means_;
  for (Index t = 0; t < squares.size(); ++t) {
    const double held = std::min(squares[t] / unit_, kLargestSquare);
#pragma GCC unroll 3
    for (Index j = 0; j < kRecent; ++j) {
      if (!std::isnan(held)) means[j] += rates[j] * (held - means[j]);
      to[j][t] = means[j] + kLeastMean;
    }
  }
  means_ = means;
  for (Index j = 0; j < kRecent; ++j) log_in_place(to[j], squares.size());
  columns_[kRecent].insert(columns_[kRecent].end(), trend.begin(), trend.end());
}

// Newton's method on the penalised Gaussian quasi-likelihood, which is convex.
void VarianceRatio::estimate(Span squares, MatrixView known) {
  const Index n = squares.size() - 1;
  const Index p = kMoving + known.cols() + 1;
  std::vector<Prior> priors(kPriors.begin(), kPriors.end());
  Matrix x(n, p);
  std::fill_n(&x(0, p - 1), n, 1.0);
  for (Index j = 0; j + 1 < p; ++j) {
    const Span column = j < kMoving ? Span(columns_[j]).slice(0, n)
                                    : known.col(j - kMoving).from(1);
    centres_.push_back(mean(column));
    write_scaled(column, centres_[j], 1.0, &x(0, j));
    if (j < kMoving) continue;
    const auto [least, most] =
        std::minmax_element(column.begin(), column.end());
    priors.push_back(
        {0.0, *most > *least ? 2.0 * std::pow(*most - *least, 2) : 1.0});
  }
  priors.emplace_back();
  Vec held(n, 0.0);
  Vec used(n, 0.0);
  for (Index t = 0; t < n; ++t) {
    if (std::isnan(squares[t + 1])) continue;
    held[t] = std::min(squares[t + 1] / unit_, kLargestSquare);
    used[t] = 1.0;
  }
  for (const Prior& prior : priors) slopes_.push_back(prior.centre);
  Vec totals(p);
  for (Index j = 0; j < p; ++j) totals[j] = dot(used, x.col(j));
  Vec weighted(n);
  for (int round = 0; round < kMostSteps; ++round) {
    Vec ratios = multiply(x, times(slopes_, -1.0));
    if (greatest_of(ratios) > 700.0) {
      for (double& ratio : ratios) ratio = std::min(ratio, 700.0);
    }
    exp_in_place(ratios.data(), n);
    multiply_each(ratios, held, ratios.data());
    Matrix curvature(p, p);
    Vec gradient(p);
    for (Index j = 0; j < p; ++j) {
      multiply_each(ratios, x.col(j), weighted.data());
      for (Index i = j; i < p; ++i)
        curvature(i, j) = curvature(j, i) = dot(weighted, x.col(i));
      gradient[j] = curvature(p - 1, j) - totals[j] -
                    priors[j].penalty * (slopes_[j] - priors[j].centre);
      curvature(j, j) += priors[j].penalty;
    }
    const Vec step = Cholesky(curvature).solve(gradient);
    const Vec moves = multiply(x, step);
    const double furthest = std::max(greatest_of(moves), -least_of(moves));
    for (Index j = 0; j < p; ++j)
      slopes_[j] += step[j] / std::max(furthest, 1.0);
    // The error is now about the square of that step.
    if (!(furthest > 1e-4)) break;
  }
}

double VarianceRatio::at(Index t, Index step, Span known) const {
  double sum = slopes_.back();
  for (Index j = 0; j < kMoving; ++j) {
    const double left =
        step == 1 ? 1.0 : std::exp2(static_cast<double>(1 - step) / kLives[j]);
    sum += left * slopes_[j] * (columns_[j][t] - centres_[j]);
  }
  for (Index j = 0; j < known.size(); ++j)
    sum += slopes_[kMoving + j] * (known[j] - centres_[kMoving + j]);
  return unit_ * std::exp(sum);
}

}  // namespace npvol
