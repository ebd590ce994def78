#include "bind.h"
#include "core/infer/fluctuation.h"

using npvol::to_r;
using npvol::view;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_rolling_sums(const Rcpp::NumericVector& values,
                                     int window) {
  npvol::require_sizes(window > 0 && window <= values.size());
  return to_r(npvol::rolling_sums(view(values), window));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_flipped_maxima(const Rcpp::NumericVector& values,
                              const Rcpp::List& plan, int window,
                              bool two_sided, const Rcpp::List& settings,
                              int threads) {
  const npvol::FlipPlan how = {npvol::field<int>(plan, "blocks"),
                               npvol::field<int>(plan, "count")};
  npvol::require_sizes(window > 0 && window <= values.size() &&
                       how.blocks > 0 && how.blocks <= values.size() &&
                       how.count > 0);
  const npvol::FlippedDraws draws = npvol::flipped_maxima(
      view(values), how, {window, two_sided}, npvol::as_bootstrap(settings),
      npvol::make_runtime(threads));
  return Rcpp::List::create(Rcpp::Named("sd") = draws.sd,
                            Rcpp::Named("maxima") = to_r(draws.maxima));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_gaussian_maxima(int steps, int window, bool two_sided,
                                        const Rcpp::List& settings,
                                        int threads) {
  npvol::require_sizes(window > 0 && window <= steps);
  return to_r(npvol::gaussian_maxima(steps, {window, two_sided},
                                     npvol::as_bootstrap(settings),
                                     npvol::make_runtime(threads)));
}
