#include "core/assets/covariance.h"

#include <cmath>

#include "core/base/linalg.h"

namespace npvol {

double Outlook::variance(Index date, Index asset, Index k, double days) const {
  const double own = variances[k](date, asset);
  const auto steps =
      static_cast<double>(reaches[k].last - reaches[k].first + 1);
  if (days == steps) return own;
  if (reaches.back().first > 1 || std::isnan(own)) return own * days / steps;
  double before = 0.0;
  double reached = 0.0;
  for (Index m = 0; m < length(reaches); ++m) {
    const double value = variances[m](date, asset);
    const auto last = static_cast<double>(reaches[m].last);
    if (std::isnan(value)) continue;
    if (days <= last)
      return before + (value - before) * (days - reached) / (last - reached);
    before = value;
    reached = last;
  }
  return before * days / reached;
}

Matrix covariance_of(const CorrelationFilter& filter, const Outlook& outlook,
                     Index date, Index k, Span days) {
  constexpr double kLeastEigenvalue = 1e-6;
  std::vector<Index> assets;
  Vec usual;
  Vec added;
  for (Index i = 0; i < days.size(); ++i) {
    const double variance = outlook.variance(date, i, k, days[i]);
    if (std::isnan(variance)) continue;
    assets.push_back(i);
    usual.push_back(std::sqrt(variance));
    added.push_back(std::sqrt(outlook.event(date, i, k)));
  }
  Matrix out(days.size(), days.size(), kNaN);
  if (assets.empty()) return out;
  const Matrix correlations = with_unit_diagonal(floor_eigenvalues(
      filter.correlations(assets).forecast(outlook.reaches[k]),
      kLeastEigenvalue));
  for (Index j = 0; j < length(assets); ++j) {
    for (Index i = 0; i <= j; ++i) {
      out(assets[i], assets[j]) = out(assets[j], assets[i]) =
          correlations(i, j) * (usual[i] * usual[j] + added[i] * added[j]);
    }
  }
  return out;
}

}  // namespace npvol
