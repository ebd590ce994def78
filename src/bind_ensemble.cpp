#include "bind.h"
#include "core/ensemble/ensemble.h"

using npvol::Index;
using npvol::to_r;
using Rcpp::Named;

// `forecasts` has a matrix for each of the `horizons`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_ensemble(const Rcpp::List& forecasts,
                        const Rcpp::IntegerVector& horizons,
                        const Rcpp::NumericVector& priors,
                        const Rcpp::NumericMatrix& outcomes, double rate,
                        double life) {
  npvol::require_sizes(horizons.size() > 0 && horizons[0] > 0 &&
                       forecasts.size() == horizons.size() &&
                       outcomes.ncol() > 0);
  npvol::EnsembleInputs inputs = {{horizons.begin(), horizons.end()},
                                  {},
                                  npvol::view(priors),
                                  npvol::view(outcomes),
                                  rate,
                                  life};
  for (Index k = 0; k < forecasts.size(); ++k) {
    npvol::require_sizes(Rf_isReal(forecasts[k]));
    const Rcpp::NumericMatrix members = forecasts[k];
    npvol::require_sizes(members.nrow() == outcomes.nrow() &&
                         members.ncol() == priors.size());
    inputs.forecasts.push_back(npvol::view(members));
  }
  const npvol::Ensemble found = npvol::combine_members(inputs);
  return Rcpp::List::create(Named("forecasts") = to_r(found.forecasts),
                            Named("weights") = to_r(found.weights));
}
