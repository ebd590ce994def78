#include "core/ensemble/ensemble.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/shock.h"

namespace npvol {
namespace {

// A member counts as no further than this factor from the weighted median.
constexpr double kMostApart = 3.0;
// One day moves a member's record by no more than this.
constexpr double kMostRegret = 2.0;

// The weighted median of the members that are present. `shares` add to one.
double weighted_median(MatrixView forecasts, Index t, Span shares) {
  std::vector<std::pair<double, double>> present;
  present.reserve(shares.size());
  for (Index j = 0; j < shares.size(); ++j) {
    if (shares[j] > 0.0) present.emplace_back(forecasts(t, j), shares[j]);
  }
  std::sort(present.begin(), present.end());
  double below = 0.0;
  for (const auto& [forecast, share] : present) {
    below += share;
    if (below >= 0.5) return forecast;
  }
  return kNaN;
}

// A long calm, as under a peg, gives most weight to the lowest member. So the
// upper limit also respects the median under the `priors`.
double held_mean(MatrixView forecasts, Index t, Span shares, Span priors) {
  const double median = weighted_median(forecasts, t, shares);
  if (std::isnan(median)) return kNaN;
  const double most =
      kMostApart * std::max(median, weighted_median(forecasts, t, priors));
  double mean = 0.0;
  for (Index j = 0; j < shares.size(); ++j) {
    if (shares[j] > 0.0)
      mean +=
          shares[j] * std::clamp(forecasts(t, j), median / kMostApart, most);
  }
  return mean;
}

// The mean over the columns of their sums over the rows after an origin.
double outcome_after(MatrixView outcomes, Index origin, Index steps) {
  double total = 0.0;
  double count = 0.0;
  for (Index j = 0; j < outcomes.cols(); ++j) {
    double sum = 0.0;
    for (Index k = 1; k <= steps; ++k) sum += outcomes(origin + k, j);
    if (std::isnan(sum)) continue;
    total += sum;
    count += 1.0;
  }
  return total / count;
}

// Adds each member's loss from an origin, less the ensemble's, to its record.
void add_regrets(const EnsembleInputs& inputs, Index origin, double own,
                 Vec& regrets) {
  const double outcome =
      outcome_after(inputs.outcomes, origin, inputs.horizons[0]);
  const double kept = std::exp2(-1.0 / inputs.life);
  for (Index j = 0; j < length(regrets); ++j) {
    const double forecast = inputs.forecasts[0](origin, j);
    const double regret =
        outcome / forecast - outcome / own + std::log(forecast / own);
    regrets[j] *= kept;
    if (!std::isnan(regret))
      regrets[j] += std::clamp(regret, -kMostRegret, kMostRegret);
  }
}

// The weights of the members that have a forecast in row t.
Vec member_shares(MatrixView forecasts, Index t, Span trust) {
  Vec shares(trust.size(), 0.0);
  double total = 0.0;
  for (Index j = 0; j < trust.size(); ++j) {
    if (forecasts(t, j) > 0.0) total += shares[j] = trust[j];
  }
  for (double& share : shares) share = share > 0.0 ? share / total : 0.0;
  return shares;
}

}  // namespace

Ensemble combine_members(const EnsembleInputs& inputs) {
  const Index rows = inputs.outcomes.rows();
  const Index count = inputs.priors.size();
  const Index delay = inputs.horizons[0];
  Ensemble out = {Matrix(rows, length(inputs.horizons), kNaN),
                  Matrix(rows, count)};
  Vec regrets(count, 0.0);
  Vec trust(count);
  for (Index t = 0; t < rows; ++t) {
    if (t >= delay)
      add_regrets(inputs, t - delay, out.forecasts(t - delay, 0), regrets);
    for (Index j = 0; j < count; ++j)
      trust[j] = inputs.priors[j] * std::exp(-inputs.rate * regrets[j]);
    const double surprise = t == 0 ? kNaN
                                   : inputs.outcomes(t, 0) *
                                         static_cast<double>(delay) /
                                         out.forecasts(t - 1, 0);
    for (Index k = 0; k < length(inputs.horizons); ++k) {
      const MatrixView members = inputs.forecasts[k];
      const Vec shares = member_shares(members, t, trust);
      for (Index j = 0; k == 0 && j < count; ++j) out.weights(t, j) = shares[j];
      double& forecast = out.forecasts(t, k) = held_mean(
          members, t, shares, member_shares(members, t, inputs.priors));
      const double least =
          least_growth(surprise, static_cast<double>(inputs.horizons[k]));
      if (least > 0.0)
        forecast = std::max(forecast, least * out.forecasts(t - 1, k));
    }
  }
  return out;
}

}  // namespace npvol
