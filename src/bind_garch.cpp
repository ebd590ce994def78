#include "bind_garch.h"

#include "core/models/garch/model.h"
#include "core/models/garch/recursion.h"

using npvol::field;
using npvol::to_r;
using npvol::view;

namespace {

npvol::GarchSpec as_garch(const Rcpp::List& model) {
  return {field<bool>(model, "asymmetric"),
          field<bool>(model, "beta"),
          field<bool>(model, "positive"),
          npvol::as_entry<npvol::GarchMean>(field<std::string>(model, "mean"),
                                            {"sample", "estimate", "zero"}),
          npvol::as_entry<npvol::Carry>(field<std::string>(model, "carry"),
                                        {"choose", "variance", "ar1"}),
          field<bool>(model, "stabilise")};
}

}  // namespace

npvol::ModelMaker npvol::garch_model(const Rcpp::List& model,
                                     Extent /*extent*/) {
  return maker_of<Garch>(as_garch(model));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_garch_fit(const Rcpp::List& model, const Rcpp::List& series) {
  const npvol::Rows rows = npvol::as_rows(series);
  npvol::Garch garch(as_garch(model));
  const npvol::Estimate estimate =
      garch.estimate(rows, true, npvol::runtime_for(rows.size()));
  return to_r(estimate, garch.last_fit());
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_garch_multiples(const Rcpp::List& model,
                                        const Rcpp::List& series,
                                        const Rcpp::NumericVector& theta) {
  const npvol::Rows rows = npvol::as_rows(series);
  npvol::require_sizes(theta.size() == 6 + rows.x.cols());
  return to_r(
      npvol::variance_multiples(rows, view(theta), as_garch(model).carry));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_garch_simulate(const Rcpp::NumericVector& terms,
                                       const Rcpp::NumericMatrix& shocks,
                                       const Rcpp::NumericMatrix& x) {
  npvol::require_sizes(terms.size() == 5 + x.ncol() &&
                       x.nrow() == shocks.nrow());
  return to_r(npvol::GarchRecursion::from_terms(view(terms))
                  .simulate(view(shocks), view(x)));
}
