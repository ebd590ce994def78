#include "core/models/pretrained/inputs.h"

#include <algorithm>

#include "core/base/simd.h"

namespace npvol {
namespace {

// The standard deviation of a normal variable over its mean size.
constexpr double kNormalSize = 1.2533;
// The first rows have no level to be compared with.
constexpr Index kUnscaledRows = 4;

double squared(double value) { return value * value; }

}  // namespace

double PretrainedInputs::drift() const {
  if (rows_ < kUnscaledRows) return 0.0;
  const double mean = drift_.mean();
  const double noise = 9.0 * std::max(raw_square_.mean() - mean * mean, 0.0) /
                       (drift_.weight() - 1.0);
  return mean * mean > noise ? mean - noise / mean : 0.0;
}

void PretrainedInputs::advance(const History& history) {
  const double raw = has_returns() ? history.returns[rows_] : 0.0;
  const double value = raw - drift();
  const Index t = rows_++;
  drift_.add(raw);
  raw_square_.add(raw * raw);
  const double square = value * value;
  const bool measured = sources_ != Sources::kReturns;
  const double variance = measured ? history.measure[t] : square;
  outcomes_ = {has_returns() ? square : kNaN, measured ? variance : kNaN};

  const bool scaled = t >= kUnscaledRows && level_ * ratio_ > 0.0;
  const double z =
      scaled ? std::clamp(value / std::sqrt(level_ * ratio_), -6.0, 6.0) : 0.0;
  const double day = history.days.empty() ? 0.0 : history.days[t];
  if (scaled) {
    add_surprise(day, variance, square, z);
  } else {
    seasons_.add(day, 0.0, 0.0);
  }
  variances_.add(scaled ? std::min(variance, 40.0 * level_) : variance);
  sizes_.add(std::sqrt(variance) * (measured ? 1.0 : kNormalSize));
  const double held =
      scaled ? std::min(square, 60.0 * level_ * ratio_) : square;
  squares_.add(held);
  falls_.add(value < 0.0 ? 2.0 * held : 0.0);
  trends_.add(z);
  return_size_.add(kNormalSize * std::abs(value));
  zeros_.add(raw == 0.0 ? 1.0 : 0.0);
  last_variances_ = {variance, last_variances_[0]};
  last_shocks_ = {z, last_shocks_[0]};
  level_ = squared(std::max(sizes_[4].mean(), 0.05 * sizes_[8].mean()));
  if (sources_ == Sources::kBoth)
    ratio_ =
        level_ > 0.0 ? squared(return_size_.mean() / sizes_[8].mean()) : 0.0;
}

// This comes before the row enters any mean of the variance.
void PretrainedInputs::add_surprise(double day, double variance, double square,
                                    double z) {
  const double expected = 0.5 * (squared(sizes_[2].mean()) + level_);
  const double offset = sources_ == Sources::kReturns ? 0.1 : 0.02;
  const double raw = std::min(std::log(variance / expected + offset), 3.0);
  const double surprise = raw - surprises_[1].mean();
  const std::array<double, 10> products = {
      surprise * last_shocks_[0],
      surprise * trends_[1].trend(),
      surprise * trends_[4].trend(),
      surprise * last_surprise_,
      surprise * (surprises_[0].mean() - surprises_[1].mean()),
      surprise * std::abs(z),
      z * std::min(z * z, 16.0),
      z * last_shocks_[0],
      std::abs(z),
      z * z};
  for (Index k = 0; k < length(products); ++k) habits_[k].add(products[k]);
  surprises_.add(raw);
  squared_surprises_.add(surprise * surprise);
  last_surprise_ = surprise;
  // A realized measure may leave out the night, when most news comes.
  const double both = sources_ == Sources::kBoth
                          ? 0.7 * variance + 0.3 * square / ratio_
                          : variance;
  const double unusual = std::clamp(std::log(both / expected) - 0.5, 0.0, 3.0);
  seasons_.add(day, surprise, 0.5 * unusual * unusual);
}

TargetPair PretrainedInputs::scales() const {
  if (!(level_ * ratio_ > 0.0)) return {kNaN, kNaN};
  return {has_returns() ? level_ * ratio_ : kNaN,
          sources_ != Sources::kReturns ? level_ : kNaN};
}

void PretrainedInputs::fill(Vec& inputs) const {
  inputs.clear();
  append_levels(inputs);
  append_habits(inputs);
  seasons_.append_inputs(inputs);
}

// The logs of recent variances over the level, and of the number of rows.
void PretrainedInputs::append_levels(Vec& inputs) const {
  const bool scaled = level_ * ratio_ > 0.0;
  const double offset = sources_ == Sources::kReturns ? 0.03 : 0.01;
  const auto append = [&](double value, double scale) {
    inputs.push_back(scaled ? std::min(value / scale + offset, 1e4) : 1.0);
  };
  for (const double variance : last_variances_) append(variance, level_);
  for (const FadingMean& each : variances_) append(each.mean(), level_);
  for (const FadingMean& each : sizes_) append(squared(each.mean()), level_);
  if (has_returns()) {
    const double level = level_ * ratio_;
    append(outcomes_[0] + 0.1 * level, level);
    for (const FadingMean& each : falls_) append(each.mean(), level);
    if (sources_ == Sources::kBoth) {
      for (const FadingMean& each : squares_) append(each.mean(), level);
    }
  }
  inputs.push_back(static_cast<double>(std::min<Index>(rows_, 1500)) / 1500.0);
  log_in_place(inputs.data(), length(inputs));
}

// Trends of the returns, and how this asset's surprises have followed earlier
// returns and surprises.
void PretrainedInputs::append_habits(Vec& inputs) const {
  constexpr double kZeros = 150.0;
  inputs.insert(inputs.end(),
                {squared_surprises_[0].mean(), squared_surprises_[1].mean(),
                 surprises_[1].mean(), habits_[3].shrunk(kZeros),
                 habits_[4].shrunk(kZeros)});
  if (!has_returns()) return;
  inputs.insert(inputs.end(), last_shocks_.begin(), last_shocks_.end());
  for (const FadingMean& each : trends_) inputs.push_back(each.trend());
  for (const Index k : {0, 1, 2, 5, 6, 7})
    inputs.push_back(habits_[k].shrunk(kZeros));
  inputs.insert(inputs.end(),
                {habits_[8].mean() / std::sqrt(habits_[9].mean() + 1e-9),
                 habits_[0].shrunk(kZeros) * last_shocks_[0],
                 habits_[1].shrunk(kZeros) * trends_[1].trend(),
                 habits_[2].shrunk(kZeros) * trends_[4].trend(),
                 zeros_[0].mean(), zeros_[1].mean()});
}

Index input_count(Sources sources) {
  Vec inputs;
  PretrainedInputs(sources, false).fill(inputs);
  return length(inputs);
}

}  // namespace npvol
