#include "core/models/garch/clustering.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"
#include "core/models/garch/fit.h"

namespace npvol {
namespace {

constexpr Index kFewestRows = 100;
constexpr double kMostClustering = 0.995;
constexpr double kCriticalRatio = 4.0;
// A fitted mean costs a root about 4 / n (Kendall, 1954), and a fitted curve is
// allowed as much again.
constexpr double kLostPersistence = 8.0;

Vec with_mean_one(Span ratios) {
  double sum = 0.0;
  double count = 0.0;
  for (const double ratio : ratios) {
    if (!(ratio >= 0.0 && ratio < kInf)) continue;
    sum += ratio;
    count += 1.0;
  }
  Vec out(ratios.size(), 1.0);
  for (Index t = 0; sum > 0.0 && t < ratios.size(); ++t) {
    if (ratios[t] >= 0.0 && ratios[t] < kInf) out[t] = ratios[t] * count / sum;
  }
  return out;
}

Clustering estimate_clustering(Vec values) {
  for (double& value : values) value = std::sqrt(value);
  const Matrix none(length(values), 0);
  const Vec found =
      fit_garch({values, none, none}, true, {}, false, {}).coefficients;
  const double persistence = std::min(found[1] + found[2], kMostClustering);
  if (!(found[1] > 0.0)) return {};
  return {std::min(found[1], persistence), persistence};
}

// Sets `gain` to twice the log-likelihood gained on a constant variance.
ClusteredSquares filtered(const Vec& squares, Clustering clustering,
                          double& gain) {
  ClusteredSquares out = {clustering, squares, 0.0};
  double variance = 1.0;
  gain = 0.0;
  for (Index t = 0; t < length(squares); ++t) {
    out.shocks[t] /= variance;
    gain += squares[t] - out.shocks[t] - std::log(variance);
    out.surprise_variance += std::pow(squares[t] - variance, 2.0) /
                             static_cast<double>(squares.size());
    variance = clustering.next(variance, squares[t]);
  }
  out.shocks = with_mean_one(out.shocks);
  return out;
}

}  // namespace

ClusteredSquares fit_clustering(Span ratios, bool serial) {
  const Vec squares = with_mean_one(ratios);
  double gain = 0.0;
  if (serial && ratios.size() >= kFewestRows) {
    ClusteredSquares found =
        filtered(squares, estimate_clustering(squares), gain);
    // Fat tails inflate the ratio by half the variance of a squared shock.
    if (gain > kCriticalRatio * 0.5 * variance_of(found.shocks)) {
      const double room = 1.0 - found.clustering.persistence;
      found.clustering.persistence += std::min(
          kLostPersistence / static_cast<double>(ratios.size()), 0.5 * room);
      return found;
    }
  }
  return filtered(squares, {}, gain);
}

}  // namespace npvol
