#include <map>
#include <utility>

#include "bind.h"
#include "core/infer/tails.h"

using npvol::Index;
using npvol::to_r;
using Rcpp::Named;

namespace {

// The models of a race ask for the same draws, so the latest are kept. R calls
// this from its one thread.
const npvol::Vec& kept_ratios(Index count, double share) {
  constexpr std::size_t kMostKept = 128;
  static std::map<std::pair<Index, double>, npvol::Vec> kept;
  const auto found = kept.find({count, share});
  if (found != kept.end()) return found->second;
  npvol::Vec ratios =
      npvol::independent_ratios(count, share, npvol::make_runtime());
  if (kept.size() == kMostKept) kept.clear();
  return kept[{count, share}] = std::move(ratios);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_moving_tails(const Rcpp::NumericVector& values,
                            const Rcpp::IntegerVector& counts, double memory,
                            double least, double share) {
  npvol::require_sizes(
      std::is_sorted(counts.begin(), counts.end()) && memory >= 1.0 &&
      npvol::are_finite(npvol::view(values)) &&
      (counts.size() == 0 || counts[counts.size() - 1] <= values.size()));
  npvol::Vec quantiles;
  npvol::Vec means;
  for (const npvol::Tail& tail : npvol::moving_tails(
           npvol::view(values), {counts.begin(), counts.end()},
           static_cast<Index>(memory), static_cast<Index>(least), share)) {
    quantiles.push_back(tail.quantile);
    means.push_back(tail.mean);
  }
  return Rcpp::List::create(Named("quantile") = to_r(quantiles),
                            Named("mean") = to_r(means));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_coverage(const Rcpp::LogicalVector& exceeded,
                                 double share) {
  npvol::require_sizes(exceeded.size() > 0 && share > 0.0 && share < 1.0);
  std::vector<Index> hits;
  for (Index t = 0; t < exceeded.size(); ++t) {
    if (exceeded[t] != 0) hits.push_back(t);
  }
  const npvol::Coverage found(hits, exceeded.size(), share);
  return to_r(npvol::Vec{
      found.rate, found.joint,
      npvol::joint_p_value(found.joint, kept_ratios(exceeded.size(), share))});
}
