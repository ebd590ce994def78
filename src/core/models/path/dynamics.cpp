#include "core/models/path/dynamics.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/window/covariates.h"

namespace npvol {
namespace {

// The constants of ?vol_path.
constexpr double kLargestError = 3.0;
constexpr double kMostPersistence = 0.995;
constexpr double kBeyondWindow = 1.5;

}  // namespace

PathDynamics::PathDynamics(std::vector<Shape> shapes, Vec coefficients,
                           const PathInputs& inputs, Span logs)
    : shapes_(std::move(shapes)),
      coefficients_(std::move(coefficients)),
      states_(logs.size(), kMeans + inputs.size()),
      centres_(states_.cols()),
      fades_(states_.cols()),
      held_(inputs[0]) {
  const Index n = logs.size();
  const Vec ones(n, 1.0);
  Vec column(n);
  Vec first(states_.cols(), 1.0);
  for (Index j = 0; j < length(shapes_); ++j) {
    const Shape& shape = shapes_[j];
    if (shape.is_level()) {
      first[j] = coefficients_[j];
      std::copy_n(inputs[j].begin(), n, &states_(0, j));
      continue;
    }
    shape.write(inputs[shape.input], ones, column.data());
    add_multiple(column, coefficients_[j], &states_(0, kMeans + shape.input));
  }
  for (Index j = 0; j < states_.cols(); ++j) {
    centres_[j] = dot(states_.col(j), ones) / static_cast<double>(n);
    const Index input = j < kMeans ? j : j - kMeans;
    if (input >= inputs.first_covariate()) {
      fades_[j] = std::clamp(CovariateLine(inputs[input]).slope(), 0.0,
                             kMostPersistence);
    } else {
      fades_[j] = kept(input < kMeans ? kMeasureLives[input]
                                      : kTrendLives[input - kMeans]);
    }
  }
  sums_ = less(multiply(states_, first), dot(first, centres_));
  weights_ = {first};

  Vec errors(n);
  Vec shares(n);
  Index used = 0;
  for (Index t = 0; t < n; ++t) {
    if (std::isnan(logs[t])) {
      held_[t] = kNaN;
      continue;
    }
    lowest_ = std::min(lowest_, held_[t]);
    highest_ = std::max(highest_, held_[t]);
    if (t == 0) continue;
    errors[used] = logs[t] - sums_[t - 1];
    shares[used++] = recency(t - 1, n - 1);
  }
  errors.resize(used);
  shares.resize(used);
  const double centre = mean(errors);
  for (double& error : errors)
    error = std::clamp(error - centre, -kLargestError, kLargestError);
  sd_ = std::sqrt(mean_square(errors));
  exp_in_place(errors.data(), length(errors));
  correction_ = std::log(dot(errors, shares) / dot(shares, ones));
  offset_ = centre + correction_;
}

double PathDynamics::part(Index input, double value) const {
  double sum = -centres_[kMeans + input];
  for (Index j = kMeans; j < length(shapes_); ++j) {
    if (shapes_[j].input == input) sum += coefficients_[j] * shapes_[j](value);
  }
  return sum;
}

Vec PathDynamics::state(const PathInputs& inputs, Index t) const {
  Vec out = times(centres_, -1.0);
  for (Index j = 0; j < length(shapes_); ++j) {
    const double value = inputs[shapes_[j].input][t];
    if (shapes_[j].is_level()) {
      out[j] += value;
    } else {
      out[kMeans + shapes_[j].input] += coefficients_[j] * shapes_[j](value);
    }
  }
  return out;
}

const Vec& PathDynamics::weights(Index step) {
  const double persistence = std::accumulate(
      coefficients_.begin(), coefficients_.begin() + kMeans, 0.0);
  const double damping =
      kMostPersistence / std::max(persistence, kMostPersistence);
  while (length(weights_) < step) {
    Vec next = weights_.back();
    double fed = 0.0;
    for (Index j = 0; j < kMeans; ++j)
      fed += damping * (1.0 - fades_[j]) * next[j];
    for (Index j = 0; j < length(next); ++j)
      next[j] = fades_[j] * next[j] + fed * weights_[0][j];
    weights_.push_back(std::move(next));
  }
  return weights_[step - 1];
}

double PathDynamics::error_variance(Span sums, Index step) const {
  // Most windows have no gap.
  Vec whole(held_.begin() + step, held_.end());
  add_multiple(sums.slice(0, length(whole)), -1.0, whole.data());
  const double centre = mean(whole);
  if (!std::isnan(centre))
    return dot(whole, whole) / static_cast<double>(whole.size()) -
           centre * centre;
  Vec errors(held_.size());
  Index used = 0;
  for (Index t = step; t < length(held_); ++t) {
    errors[used] = held_[t] - sums[t - step];
    used += std::isnan(held_[t]) ? 0 : 1;
  }
  return used == 0 ? 0.0 : variance_of(Span(errors).slice(0, used));
}

// A later step gains half the growth of its errors' variance. Beyond a quarter
// of the window there are too few errors to tell, and that stands.
double PathDynamics::log_mean(double sum, Index step) {
  step = std::min(step, std::max<Index>(length(held_) / 4, 1));
  double growth = 0.0;
  if (step > 1) {
    if (variances_.empty()) variances_ = {error_variance(sums_, 1)};
    if (length(variances_) < step) variances_.resize(step, kNaN);
    if (std::isnan(variances_[step - 1]))
      variances_[step - 1] =
          error_variance(multiply(states_, weights(step)), step);
    growth = std::max(variances_[step - 1] - variances_[0], 0.0);
  }
  return std::clamp(sum + offset_ + 0.5 * growth, lowest_,
                    highest_ + kBeyondWindow);
}

}  // namespace npvol
