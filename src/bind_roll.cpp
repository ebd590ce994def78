#include "bind.h"
#include "core/roll/roll.h"

using npvol::Index;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

// `race` comes from roll_stretches() in R, and counts rows from one.
npvol::Race as_race(const Rcpp::List& race) {
  npvol::require_sizes(Rf_isReal(race["y"]) && Rf_isReal(race["x"]));
  const Rcpp::NumericVector y = race["y"];
  const Rcpp::NumericMatrix x = race["x"];
  const Rcpp::IntegerVector first = race["first"];
  const Rcpp::IntegerVector origin = race["origin"];
  const Rcpp::LogicalVector refit = race["refit"];
  const Rcpp::LogicalVector cold = race["cold"];
  const Rcpp::IntegerVector steps = race["steps"];
  npvol::Race out = {view(y),
                     view(x),
                     {},
                     {steps.begin(), steps.end()},
                     npvol::make_runtime(Rcpp::as<int>(race["threads"]))};
  for (Index i = 0; i < first.size(); ++i) {
    npvol::require_sizes(first[i] >= 1 && first[i] + 2 <= origin[i] &&
                         origin[i] <= y.size() && x.nrow() == y.size());
    out.windows.push_back(
        {first[i] - 1, origin[i] - first[i] + 1, refit[i] != 0, cold[i] != 0});
  }
  return out;
}

Rcpp::List rolled_to_r(const npvol::Rolled& rolled) {
  return Rcpp::List::create(Named("forecast") = to_r(rolled.forecast),
                            Named("status") = to_r(rolled.status),
                            Named("tracked") = to_r(rolled.tracked));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_roll_garch(const Rcpp::List& race, bool asymmetric, bool beta,
                          const std::string& mean, bool positive) {
  npvol::GarchMean kind = npvol::GarchMean::kSample;
  if (mean == "estimate") kind = npvol::GarchMean::kEstimate;
  if (mean == "zero") kind = npvol::GarchMean::kZero;
  return rolled_to_r(
      npvol::roll_garch(as_race(race), asymmetric, beta, kind, positive));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_roll_semiarch(const Rcpp::List& race, double h, bool linear) {
  return rolled_to_r(npvol::roll_semiarch(as_race(race), h, linear));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_roll_nonneg(const Rcpp::List& race,
                           const Rcpp::NumericMatrix& sides, bool absolute) {
  npvol::require_sizes(sides.nrow() == 2 && sides.ncol() > 0);
  return rolled_to_r(npvol::roll_nonneg(as_race(race), view(sides), absolute));
}
