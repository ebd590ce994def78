#include "core/models/nonneg/nonneg.h"

#include <algorithm>
#include <cmath>

#include "core/base/chebyshev.h"
#include "core/base/random.h"
#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

Vec powers_of(Span logs, double lambda) {
  Vec powers(logs.size());
  for (Index t = 0; t < logs.size(); ++t)
    powers[t] = std::clamp(lambda * logs[t], -700.0, 700.0);
  exp_in_place(powers.data(), logs.size());
  return powers;
}

// Paths of y^lambda from `start`. `visit` gets their values at each step.
template <typename Visit>
void walk_paths(const PowerModel& model, double start, Index steps,
                Index least_paths, const Visit& visit) {
  Vec pool = model.residuals();
  if (steps > 1) std::sort(pool.begin(), pool.end());
  const Index copies = steps == 1 ? 1 : least_paths / length(pool) + 1;
  Vec draws;
  for (Index c = 0; c < copies; ++c)
    draws.insert(draws.end(), pool.begin(), pool.end());
  Vec state(draws.size(), start);
  Random random(1, 0);
  for (Index k = 0; k < steps; ++k) {
    for (Index i = length(draws) - 1; i > 0 && k > 0; --i)
      std::swap(draws[i], draws[random.below(i + 1)]);
    for (Index i = 0; i < length(draws); ++i)
      state[i] = std::clamp(model.phi() * state[i] + draws[i], 1e-305, 1e305);
    visit(k, state);
  }
}

}  // namespace

PowerModel::PowerModel(Span logs, double lambda)
    : lambda_(lambda), phi_(kInf), residuals_(logs.size() - 1) {
  const Vec u = powers_of(logs, lambda);
  for (Index t = 1; t < logs.size(); ++t) residuals_[t - 1] = u[t] / u[t - 1];
  phi_ = least_of(residuals_);
  // As a difference of ratios, no residual can round below zero.
  write_scaled(residuals_, phi_, 1.0, residuals_.data());
  multiply_each(residuals_, u, residuals_.data());
}

double PowerModel::base(double log_y) const {
  return std::clamp(phi_ * std::exp(lambda_ * log_y), 1e-305, 1e305);
}

Vec PowerModel::log_forecasts(Span log_y) const {
  const double lower = least_of(log_y);
  const double upper = greatest_of(log_y);
  const PowerSums sums(residuals_, 1.0 / lambda_,
                       std::min(base(lower), base(upper)));
  const auto log_forecast = [&](double at) {
    return std::log(sums(base(at)) / static_cast<double>(residuals_.size()));
  };
  // Near lambda = 0 the root magnifies rounding, and no more can be asked.
  const double tolerance = 1e-10 + 1e-14 / std::abs(lambda_);
  Vec values;
  // Each doubling keeps the nodes that it already has.
  for (Index count = 13; count < log_y.size() && count < 4000;
       count = 2 * count - 1) {
    const Vec nodes = Chebyshev::nodes(lower, upper, count);
    Vec next(count);
    for (Index j = 0; j < count; ++j)
      next[j] = j % 2 == 0 && !values.empty() ? values[j / 2]
                                              : log_forecast(nodes[j]);
    values = next;
    const Chebyshev curve(lower, upper, values);
    if (!(curve.tail() > tolerance) || count > 2000) return curve(log_y);
  }
  values.resize(log_y.size());
  for (Index t = 0; t < log_y.size(); ++t) values[t] = log_forecast(log_y[t]);
  return values;
}

PredictionLoss::PredictionLoss(Span logs, bool absolute)
    : logs_(logs),
      y_(powers_of(logs.from(1), 1.0)),
      absolute_(absolute),
      size_(absolute ? mean(y_) : mean_square(y_)) {}

double PredictionLoss::operator()(double lambda) const {
  Vec errors = powers_of(
      PowerModel(logs_, lambda).log_forecasts(logs_.slice(0, length(y_))), 1.0);
  for (Index t = 0; t < length(y_); ++t)
    errors[t] = std::abs(errors[t] - y_[t]);
  return (absolute_ ? mean(errors) : mean_square(errors)) / size_;
}

MinimumTracker lambda_search(double lower, double upper) {
  const auto count = static_cast<Index>(
      std::clamp(std::ceil(4.0 * (upper - lower)), 8.0, 40.0));
  return {lower, upper, count + 1};
}

Matrix forecast_paths(const PowerModel& model, double log_y, Index steps,
                      double level, const Runtime& runtime) {
  Matrix out(steps, 3, kNaN);
  walk_paths(model, std::exp(model.lambda() * log_y), steps, kLeastPaths,
             [&](Index k, Vec y) {
               if (k % 64 == 63) runtime.poll();
               log_in_place(y.data(), length(y));
               y = powers_of(y, 1.0 / model.lambda());
               out(k, 0) = mean(y);
               if (std::isnan(level)) return;
               out(k, 1) = order_quantile(y, 0.5 * (1.0 - level));
               out(k, 2) = order_quantile(y, 0.5 * (1.0 + level));
             });
  return out;
}

MeanPaths::MeanPaths(const PowerModel& model, Index steps, Index least_paths)
    : lambda_(model.lambda()), phi_(model.phi()) {
  walk_paths(model, 0.0, steps, least_paths,
             [&](Index /*step*/, const Vec& added) {
               paths_ = static_cast<double>(added.size());
               least_.push_back(least_of(added));
               sums_.emplace_back(less(added, least_.back()), 1.0 / lambda_,
                                  least_.back());
             });
}

Vec MeanPaths::from(double log_y) const {
  Vec means(steps());
  double kept = std::exp(lambda_ * log_y);
  for (Index k = 0; k < steps(); ++k) {
    kept = std::min(phi_ * kept, 1e305);
    means[k] = sums_[k](kept + least_[k]) / paths_;
  }
  return means;
}

}  // namespace npvol
