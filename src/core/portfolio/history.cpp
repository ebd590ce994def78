#include "core/portfolio/history.h"

#include <algorithm>
#include <cmath>

#include "core/assets/schedule.h"
#include "core/base/random.h"
#include "core/base/recur.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr Index kAnchorReturns = 20;
// A larger shock is more likely an error in the data than a crash.
constexpr double kLargestShock = 12.0;

double steps_in(Reach reach) {
  return static_cast<double>(reach.last - reach.first + 1);
}

// The median over the assets of one day's variance, from their last returns.
double typical_variance(MatrixView returns) {
  Vec each;
  for (Index i = 0; i < returns.cols(); ++i) {
    double last = kNaN;
    for (const double value : exponential_means(squares_of(returns.col(i)), 60))
      last = std::isnan(value) ? last : value;
    if (!std::isnan(last)) each.push_back(last);
  }
  return each.empty() ? 0.0 : order_quantile(each, 0.5);
}

// The mean asset of a race, by date.
struct MeanAsset {
  Vec common;   // The prior correlation with one asset.
  Vec implied;  // The part of a new asset's shock that the others imply.
  Vec rest;     // The standard deviation of the other part.
  Matrix logs;  // For each reach, the log of the variance, up to a constant.
};

MeanAsset mean_asset(MatrixView returns, const Histories& histories,
                     Index reaches) {
  const Index rows = returns.rows();
  MeanAsset out = {Vec(rows, prior_correlation(0.0, 1.0)), Vec(rows, 0.0),
                   Vec(rows, 1.0), Matrix(rows, reaches)};
  const double decay = std::exp2(-1.0 / 250.0);
  double products = 0.0;
  double squares = 0.0;
  for (Index t = 1; t < rows; ++t) {
    double count = 0.0;
    double sum = 0.0;
    double square = 0.0;
    Vec growth(reaches, 0.0);
    for (Index i = 0; i < returns.cols(); ++i) {
      if (std::isnan(returns(t, i)) || !(histories.deviation(t, i) > 0.0))
        continue;
      const double shock = histories.shock(t, i);
      count += 1.0;
      sum += shock;
      square += shock * shock;
      for (Index k = 0; k < reaches; ++k) {
        growth[k] += std::log(histories.variance(t, i, k) /
                              histories.variance(t - 1, i, k));
      }
    }
    // An asset that is shut has not changed.
    double listed = 0.0;
    for (Index i = 0; i < returns.cols(); ++i)
      listed += histories.first(i) <= t ? 1.0 : 0.0;
    for (Index k = 0; k < reaches; ++k)
      out.logs(t, k) = out.logs(t - 1, k) + growth[k] / std::max(listed, 1.0);
    if (count == 0.0) continue;
    if (count > 1.0) {
      products = decay * products + (sum * sum - square) / (count - 1.0);
      squares = decay * squares + square;
    }
    const double mutual = squares > 0.0 ? products / squares : 0.0;
    const double variance =
        std::max((1.0 + (count - 1.0) * mutual) / count, 1e-3);
    out.common[t] = prior_correlation(mutual, count);
    const double slope =
        std::min(out.common[t] / variance, 1.0 / std::sqrt(variance));
    out.implied[t] = slope * sum / count;
    out.rest[t] = std::sqrt(std::max(1.0 - slope * slope * variance, 0.0));
  }
  return out;
}

// A shock of variance one, of which one in ten is twice as large.
double fat_draw(double seed, Index date) {
  Random random(static_cast<std::uint64_t>(seed), date);
  return (random.uniform() < 0.1 ? 2.0 : 1.0) * random.normal() /
         std::sqrt(1.3);
}

bool began_with_weekends(const MarkInputs& inputs, const Histories& histories,
                         Index asset) {
  if (inputs.days.empty()) return true;
  Schedule schedule = schedule_of(inputs.returns.col(asset), inputs.days);
  schedule.learn_to(static_cast<Index>(inputs.days[histories.anchor(asset)]));
  return schedule.trades_at_weekends();
}

}  // namespace

Histories::Histories(MatrixView returns, const Outlook& outlook)
    : returns_(returns),
      variances_(outlook.variances.begin(), outlook.variances.end()),
      firsts_(returns.cols(), returns.rows()),
      anchors_(returns.cols(), 0),
      shortest_(steps_in(outlook.reaches[0])) {
  const double typical = typical_variance(returns);
  for (Index i = 0; i < returns.cols(); ++i) fill(i, outlook, typical);
}

// An asset with under twenty returns gets the `typical` variance in place of a
// quarter of the returns that it lacks.
void Histories::fill(Index asset, const Outlook& outlook, double typical) {
  const Vec squares = squares_of(returns_.col(asset));
  const Vec fast = exponential_means(squares, 12.0);
  const Vec slow = exponential_means(squares, 250.0);
  Index count = 0;
  for (Index t = 0; t < length(squares) && count < kAnchorReturns; ++t) {
    if (std::isnan(squares[t])) continue;
    if (count++ == 0) firsts_[asset] = t;
    anchors_[asset] = t;
  }
  const double lacking = 0.25 * static_cast<double>(kAnchorReturns - count);
  const double borrowed = lacking / (lacking + static_cast<double>(count));
  for (Index k = 0; k < length(variances_); ++k) {
    Matrix& values = variances_[k];
    for (Index t = anchors_[asset]; t < length(squares); ++t) {
      if (std::isnan(squares[t]) && t > anchors_[asset]) {
        values(t, asset) = values(t - 1, asset);
      } else if (!(values(t, asset) > 0.0)) {
        const double own = 0.7 * fast[t] + 0.3 * slow[t];
        values(t, asset) =
            steps_in(outlook.reaches[k]) * (own + borrowed * (typical - own));
      }
    }
    for (Index t = 0; t < anchors_[asset]; ++t)
      values(t, asset) = values(anchors_[asset], asset);
  }
}

double Histories::deviation(Index date, Index asset) const {
  return std::sqrt(variance(std::max<Index>(date - 1, 0), asset, 0) /
                   shortest_);
}

double Histories::shock(Index date, Index asset) const {
  const double shock = returns_(date, asset) / deviation(date, asset);
  return std::isnan(shock) ? 0.0
                           : std::clamp(shock, -kLargestShock, kLargestShock);
}

void fill_before_listing(const MarkInputs& inputs, const Histories& histories,
                         Marks& marks) {
  const Index reaches = length(marks.variances);
  std::optional<MeanAsset> mean;
  for (Index column = 0; column < length(inputs.held); ++column) {
    const Index asset = inputs.held[column];
    if (histories.first(asset) == 0) continue;
    if (!mean) mean = mean_asset(inputs.returns, histories, reaches);
    const Index anchor = histories.anchor(asset);
    const bool weekends = began_with_weekends(inputs, histories, asset);
    const double follows = std::sqrt(mean->common[anchor]);
    for (Index t = 0; t < histories.first(asset); ++t) {
      for (Index k = 0; k < reaches; ++k) {
        const double growth =
            std::expm1(mean->logs(t, k) - mean->logs(anchor, k));
        marks.variances[k](t, column) *= 1.0 + follows * growth;
      }
      const Index day =
          inputs.days.empty() ? t : static_cast<Index>(inputs.days[t]);
      const bool shut = !weekends && is_weekend(day);
      marks.kinds(t, column) =
          static_cast<double>(shut ? Mark::kShut : Mark::kUnlisted);
      if (shut) continue;
      const double variance =
          marks.variances[0](std::max<Index>(t - 1, 0), column);
      marks.returns(t, column) =
          std::sqrt(variance / histories.shortest()) *
          (mean->implied[t] +
           mean->rest[t] * fat_draw(inputs.seeds[column], day));
    }
  }
}

}  // namespace npvol
