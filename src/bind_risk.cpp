#include "bind.h"
#include "core/base/random.h"
#include "core/risk/feedback.h"
#include "core/risk/serial.h"
#include "core/risk/shapes.h"
#include "core/risk/shocks.h"

using npvol::Index;
using npvol::to_r;
using Rcpp::Named;

namespace {

// From alpha, gamma and beta. Its variance has a mean of one.
npvol::GarchRecursion as_recursion(const Rcpp::NumericVector& clustering) {
  npvol::require_sizes(clustering.size() == 3);
  npvol::GarchRecursion recursion;
  recursion.alpha = clustering[0];
  recursion.gamma = clustering[1];
  recursion.beta = clustering[2];
  recursion.omega =
      1.0 - recursion.alpha - 0.5 * recursion.gamma - recursion.beta;
  return recursion;
}

}  // namespace

// `learnt` is empty, or has the `residuals` and the `clustering` of many
// assets.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tail_shapes(const Rcpp::NumericVector& returns,
                           const Rcpp::IntegerVector& counts,
                           const Rcpp::IntegerVector& horizons,
                           const Rcpp::NumericVector& shares, bool summed,
                           int paths, const Rcpp::List& learnt, int threads) {
  npvol::require_sizes(
      npvol::are_finite(npvol::view(returns)) && horizons.size() > 0 &&
      horizons[0] > 0 && std::is_sorted(horizons.begin(), horizons.end()) &&
      std::is_sorted(shares.begin(), shares.end(), std::greater<>()) &&
      std::all_of(shares.begin(), shares.end(),
                  [&](double s) { return s * paths >= 1.0 && s <= 0.5; }) &&
      std::all_of(counts.begin(), counts.end(),
                  [&](int n) { return n >= 0 && n <= returns.size(); }));
  npvol::ShapePlan plan = {{horizons.begin(), horizons.end()},
                           {shares.begin(), shares.end()},
                           summed,
                           paths};
  npvol::Vec residuals;
  if (learnt.size() > 0) {
    residuals = npvol::field<npvol::Vec>(learnt, "residuals");
    npvol::require_sizes(residuals.size() >= 20);
    plan.learnt_residuals = residuals;
    plan.learnt_recursion = as_recursion(learnt["clustering"]);
  }
  const npvol::Shapes found =
      npvol::tail_shapes(npvol::view(returns), {counts.begin(), counts.end()},
                         plan, npvol::make_runtime(threads));
  return Rcpp::List::create(Named("quantile") = to_r(found.quantile),
                            Named("mean") = to_r(found.mean),
                            Named("drift") = to_r(found.drift));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_feedback(const Rcpp::NumericVector& actual,
                                 const Rcpp::NumericVector& var,
                                 const Rcpp::IntegerVector& seen, double share,
                                 double gain) {
  npvol::require_sizes(actual.size() == var.size() &&
                       seen.size() == var.size());
  return to_r(npvol::feedback_factors(npvol::view(actual), npvol::view(var),
                                      {seen.begin(), seen.end()}, share, gain));
}

// Alpha, gamma and beta of the GJR model that simulated paths follow.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_clustering(const Rcpp::NumericVector& returns) {
  npvol::require_sizes(returns.size() >= 20 &&
                       npvol::are_finite(npvol::view(returns)));
  const npvol::GarchRecursion found =
      npvol::ReturnModel(npvol::view(returns)).recursion;
  return to_r(npvol::Vec{found.alpha, found.gamma, found.beta});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix cpp_forecast_paths(const Rcpp::NumericVector& clustering,
                                       double fall,
                                       const Rcpp::NumericVector& forecast,
                                       const Rcpp::NumericMatrix& shocks) {
  npvol::require_sizes(forecast.size() == shocks.nrow());
  const npvol::Matrix paths =
      npvol::forecast_paths(as_recursion(clustering), fall,
                            npvol::view(forecast), npvol::view(shocks));
  return {shocks.nrow(), shocks.ncol(), paths.values().begin()};
}

// For each of `count` paths from the `first`, `steps` draws among the `values`.
// A path has a stream of its own, so its draws are always the same.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_fixed_draws(const Rcpp::NumericVector& values,
                                    int steps, int first, int count) {
  npvol::require_sizes(values.size() > 0 && steps > 0 && count > 0);
  const npvol::Span pool = npvol::view(values);
  npvol::Matrix draws(steps, count);
  for (Index j = 0; j < count; ++j) {
    npvol::Random random(1996, first + j);
    for (Index k = 0; k < steps; ++k)
      draws(k, j) = pool[random.below(pool.size())];
  }
  return to_r(draws);
}

// From each of the `counts` of first returns, for the sum of so many `steps`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_serial_effects(const Rcpp::NumericVector& returns,
                              const Rcpp::IntegerVector& counts,
                              const Rcpp::IntegerVector& steps) {
  npvol::require_sizes(counts.size() == steps.size());
  const npvol::SerialRecord record(npvol::view(returns));
  npvol::Vec ratio;
  npvol::Vec first;
  for (Index i = 0; i < counts.size(); ++i) {
    npvol::require_sizes(counts[i] >= 0 && counts[i] <= returns.size() &&
                         steps[i] > 0);
    ratio.push_back(record.ratio(counts[i], steps[i]));
    first.push_back(record.first(counts[i]));
  }
  return Rcpp::List::create(Named("ratio") = to_r(ratio),
                            Named("first") = to_r(first));
}
