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

// The variance of the target less the weighted sum of the columns, over the
// rows where the target is not NaN. Zero if there is none.
NPVOL_CLONES double variance_about(Span target, MatrixView columns,
                                   Span weights) {
  constexpr Index kRuns = 4;
  const Index whole = target.size() - target.size() % (kRuns * kLanes);
  Pack sums = {};
  Pack squares = {};
  Bits counts = {};
  for (Index t = 0; t < whole; t += kRuns * kLanes) {
    Pack errors[kRuns] = {};
#pragma GCC unroll 4
    for (Index k = 0; k < kRuns; ++k)
      load(errors[k], target.begin() + t + k * kLanes);
    for (Index j = 0; j < columns.cols(); ++j) {
#pragma GCC unroll 4
      for (Index k = 0; k < kRuns; ++k) {
        Pack values = {};
        load(values, columns.col(j).begin() + t + k * kLanes);
        errors[k] -= weights[j] * values;
      }
    }
#pragma GCC unroll 4
    for (Index k = 0; k < kRuns; ++k) {
      Pack values = {};
      load(values, target.begin() + t + k * kLanes);
      const Bits used = reinterpret_cast<Bits>(values >= -kInf);
      values = reinterpret_cast<Pack>(reinterpret_cast<Bits>(errors[k]) & used);
      counts -= used;
      sums += values;
      squares += values * values;
    }
  }
  double sum = total(sums);
  double square = total(squares);
  auto count =
      static_cast<double>(counts[0] + counts[1] + counts[2] + counts[3]);
  for (Index t = whole; t < target.size(); ++t) {
    if (std::isnan(target[t])) continue;
    double error = target[t];
    for (Index j = 0; j < columns.cols(); ++j)
      error -= weights[j] * columns(t, j);
    sum += error;
    square += error * error;
    count += 1.0;
  }
  return count > 0.0 ? (square - sum * sum / count) / count : 0.0;
}

}  // namespace

PathDynamics::PathDynamics(std::vector<Shape> shapes, Vec coefficients,
                           const PathInputs& inputs, Span logs)
    : shapes_(std::move(shapes)),
      coefficients_(std::move(coefficients)),
      parts_(logs.size(), inputs.size()),
      centres_(kMeans + inputs.size()),
      fades_(centres_.size()),
      held_(inputs[0]) {
  const Index n = logs.size();
  const Vec ones(n, 1.0);
  Vec column(n);
  for (Index j = kMeans; j < length(shapes_); ++j) {
    const Shape& shape = shapes_[j];
    Span values = inputs[shape.input];
    if (!shape.is_line()) {
      shape.write(values, ones, column.data());
      values = column;
    }
    add_multiple(values, coefficients_[j], &parts_(0, shape.input));
  }
  for (Index j = 0; j < length(centres_); ++j) {
    centres_[j] =
        dot(j < kMeans ? Span(inputs[j]) : parts_.col(j - kMeans), ones) /
        static_cast<double>(n);
    const Index input = j < kMeans ? j : j - kMeans;
    if (input >= inputs.first_covariate()) {
      fades_[j] = std::clamp(CovariateLine(inputs[input]).slope(), 0.0,
                             kMostPersistence);
    } else {
      fades_[j] = kept(input < kMeans ? kMeasureLives[input]
                                      : kTrendLives[input - kMeans]);
    }
  }
  Vec first(centres_.size(), 1.0);
  for (Index j = 0; j < kMeans; ++j) {
    first[j] = coefficients_[j];
    add_multiple(inputs[j], first[j], &parts_(0, j));
  }
  sums_ =
      less(multiply(parts_, Span(first).from(kMeans)), dot(first, centres_));
  weights_ = {first};

  Vec errors(n);
  Vec shares(n);
  Index used = 0;
  for (Index t = 0; t < n; ++t) {
    if (std::isnan(logs[t])) {
      held_[t] = kNaN;
    } else if (t > 0) {
      errors[used] = logs[t] - sums_[t - 1];
      shares[used++] = recency(t - 1, n - 1);
    }
  }
  lowest_ = least_of(held_);
  highest_ = greatest_of(held_);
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

double PathDynamics::error_variance(Index step) {
  if (length(variances_) < step) variances_.resize(step, kNaN);
  double& variance = variances_[step - 1];
  if (std::isnan(variance)) {
    variance = variance_about(Span(held_).from(step), parts_,
                              Span(weights(step)).from(kMeans));
  }
  return variance;
}

// A later step gains half the growth of its errors' variance. Beyond a quarter
// of the window there are too few errors to tell, and that stands.
double PathDynamics::log_mean(double sum, Index step) {
  step = std::min(step, std::max<Index>(length(held_) / 4, 1));
  const double growth =
      step > 1 ? std::max(error_variance(step) - error_variance(1), 0.0) : 0.0;
  return std::clamp(sum + offset_ + 0.5 * growth, lowest_,
                    highest_ + kBeyondWindow);
}

}  // namespace npvol
