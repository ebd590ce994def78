#include "core/models/path/inputs.h"

#include <algorithm>

#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// The constants of ?vol_path.
constexpr Index kStartRows = 10;
constexpr Index kReference = 2;  // The mean that a surprise is measured from.
constexpr double kLargestSurprise = 2.5;
constexpr double kScaleLife = 32.0;
constexpr double kLargestReturn = 5.0;
constexpr double kChangeLife = 2.0;
constexpr double kLargestCovariate = 6.0;

constexpr double kRootHalfPi = 1.2533141373155003;

double positive_or_one(double value) { return value > 0.0 ? value : 1.0; }

}  // namespace

CovariateInputs::CovariateInputs(Span window)
    : centre_(mean(window)),
      scales_({positive_or_one(std::sqrt(mean_square(window, centre_))), 1.0}) {
  double squares = 0.0;
  for (const double value : window) squares += std::pow(next(value)[1], 2);
  scales_[1] =
      positive_or_one(std::sqrt(squares / static_cast<double>(window.size())));
  restart();
}

std::array<double, 2> CovariateInputs::next(double value) {
  static const double keep = kept(kChangeLife);
  const auto held = [](double v) {
    return std::clamp(v, -kLargestCovariate, kLargestCovariate);
  };
  value = held((value - centre_) / scales_[0]);
  const double change = std::isnan(recent_) ? 0.0 : value - recent_;
  recent_ = value - keep * change;
  return {value, held(change / scales_[1])};
}

PathInputs::PathInputs(Span logs, Span returns,
                       const std::vector<Span>& covariates)
    : columns_((returns.empty() ? 1 : 2) * kMeans + 2 * covariates.size()),
      covariates_(covariates.begin(), covariates.end()) {
  double count = 0.0;
  for (Index t = 0; t < logs.size() && count < kStartRows; ++t) {
    if (!std::isnan(logs[t])) start_ += (logs[t] - start_) / ++count;
  }
  restart();
  extend(logs, returns, covariates);
}

void PathInputs::restart() {
  for (Vec& column : columns_) column.clear();
  for (CovariateInputs& covariate : covariates_) covariate.restart();
  means_.fill(start_);
  means_.back() = 0.0;
  trends_.fill(0.0);
  scale_ = start_;
}

void PathInputs::extend(Span logs, Span returns,
                        const std::vector<Span>& covariates) {
  const Index done = rows();
  for (Vec& column : columns_) column.resize(done + logs.size());
  Vec scales = extend_measure(logs);
  if (!returns.empty()) extend_trends(logs, returns, std::move(scales));
  for (Index j = 0; j < length(covariates); ++j) {
    for (Index t = 0; t < logs.size(); ++t) {
      const std::array<double, 2> pair = covariates_[j].next(covariates[j][t]);
      columns_[first_covariate() + 2 * j][done + t] = pair[0];
      columns_[first_covariate() + 2 * j + 1][done + t] = pair[1];
    }
  }
}

// Returns the log of one over each row's scale.
Vec PathInputs::extend_measure(Span logs) {
  std::array<double, kMeans> rates = {};
  std::array<double*, kMeans> to = {};
  for (Index j = 0; j < kMeans; ++j) {
    rates[j] = 1.0 - kept(kMeasureLives[j]);
    to[j] = columns_[j].data() + rows() - logs.size();
  }
  const double rate = 1.0 - kept(kScaleLife);
  std::array<double, kMeans> means = means_;
  double scale = scale_;
  Vec scales(logs.size());
  for (Index t = 0; t < logs.size(); ++t) {
    scales[t] = std::min(-0.5 * scale, 700.0);
    if (!std::isnan(logs[t])) {
      const double held =
          std::clamp(logs[t], means[kReference] - kLargestSurprise,
                     means[kReference] + kLargestSurprise);
#pragma GCC unroll 5
      for (Index j = 0; j < kMeans; ++j)
        means[j] += rates[j] * (held - means[j]);
      scale += rate * (held - scale);
    }
#pragma GCC unroll 5
    for (Index j = 0; j < kMeans; ++j) to[j][t] = means[j];
  }
  means_ = means;
  scale_ = scale;
  return scales;
}

// A trend is scaled to have unit variance if the returns are independent.
void PathInputs::extend_trends(Span logs, Span returns, Vec scales) {
  Vec& z = scales;
  exp_in_place(z.data(), length(z));
  double sizes = 0.0;
  double count = 0.0;
  for (Index t = 0; t < length(z); ++t) {
    if (std::isnan(logs[t])) continue;
    z[t] *= returns[t];
    sizes += std::abs(z[t]);
    count += 1.0;
  }
  if (std::isnan(spread_))
    spread_ = positive_or_one(kRootHalfPi * sizes / count);
  std::array<double, kMeans> keep = {};
  std::array<double, kMeans> take = {};
  std::array<double*, kMeans> to = {};
  for (Index j = 0; j < kMeans; ++j) {
    keep[j] = kept(kTrendLives[j]);
    take[j] = std::sqrt(1.0 - keep[j] * keep[j]);
    to[j] = columns_[kMeans + j].data() + rows() - logs.size();
  }
  const double unit = 1.0 / spread_;
  std::array<double, kMeans> trends = trends_;
  for (Index t = 0; t < length(z); ++t) {
    if (!std::isnan(logs[t])) {
      const double held =
          std::clamp(z[t] * unit, -kLargestReturn, kLargestReturn);
#pragma GCC unroll 5
      for (Index j = 0; j < kMeans; ++j)
        trends[j] = keep[j] * trends[j] + take[j] * held;
    }
#pragma GCC unroll 5
    for (Index j = 0; j < kMeans; ++j) to[j][t] = trends[j];
  }
  trends_ = trends;
}

}  // namespace npvol
