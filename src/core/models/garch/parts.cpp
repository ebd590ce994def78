#include "core/models/garch/parts.h"

namespace npvol {

GarchTerms mean_terms(const GarchSpec& spec, const GarchLayout& at) {
  const MeanSpec& mean = spec.mean;
  // Without an autoregression, the deviation needs no equation of its own.
  const Index level = mean.ar > 0 ? Signal::kDeviation : Signal::kShock;
  GarchTerms terms = {{level, Signal::kReturn, 0, GarchTerm::kFixed}};
  if (at.mu < at.ar) terms.push_back({level, Signal::kOne, 0, at.mu, -1.0});
  for (Index j = 0; j < length(mean.covariates); ++j) {
    terms.push_back({level, Signal::kCovariates + mean.covariates[j], 0,
                     at.slope + j, -1.0});
  }
  if (mean.in_mean) terms.push_back({level, Signal::kSd, 0, at.delta, -1.0});
  if (mean.ar > 0)
    terms.push_back({Signal::kShock, level, 0, GarchTerm::kFixed});
  for (Index i = 0; i < mean.ar; ++i)
    terms.push_back({Signal::kShock, level, i + 1, at.ar + i, -1.0});
  for (Index i = 0; i < mean.ma; ++i)
    terms.push_back({Signal::kShock, Signal::kShock, i + 1, at.ma + i, -1.0});
  return terms;
}

GarchTerms variance_terms(const GarchSpec& spec, const GarchLayout& at) {
  const bool component = spec.is(GarchType::kComponent);
  const Index level = component ? Signal::kLongRun : Signal::kState;
  GarchTerms terms = {{level, Signal::kOne, 0, 0}};
  for (Index j = 0; j < at.variance_covariates(); ++j)
    terms.push_back({level, Signal::kCovariates + j, 0, at.pi + j});
  if (component) {
    terms.push_back({level, level, 1, at.rho});
    terms.push_back({level, Signal::kUpNews, 1, at.rho + 1});
    if (spec.asymmetric)
      terms.push_back({level, Signal::kDownNews, 1, at.rho + 1});
    terms.push_back({level, Signal::kState, 1, at.rho + 1, -1.0});
    terms.push_back({Signal::kState, level, 0, GarchTerm::kFixed});
  }
  // `share` is the part of the variance that the signal is expected to be.
  const auto add = [&](Index signal, Index lag, Index parameter, double share) {
    terms.push_back({Signal::kState, signal, lag, parameter});
    if (component)
      terms.push_back({Signal::kState, level, lag, parameter, -share});
  };
  for (Index i = 0; i < spec.news_lags; ++i) {
    add(Signal::kUpNews, i + 1, GarchLayout::kUp + i,
        spec.asymmetric ? 0.5 : 1.0);
    if (spec.asymmetric) add(Signal::kDownNews, i + 1, at.down + i, 0.5);
  }
  for (Index i = 0; i < spec.state_lags; ++i)
    add(Signal::kState, i + 1, at.beta + i, 1.0);
  return terms;
}

}  // namespace npvol
