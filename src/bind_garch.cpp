#include "bind_garch.h"

#include "core/models/garch/model.h"
#include "core/models/garch/state_forecast.h"
#include "core/models/garch/student.h"

using npvol::field;
using npvol::to_r;
using npvol::view;

namespace {

npvol::GarchType as_type(const std::string& name) {
  return npvol::as_entry<npvol::GarchType>(name, {"garch", "tgarch", "egarch"});
}

npvol::GarchSpec as_garch(const Rcpp::List& model) {
  return {field<bool>(model, "asymmetric"),
          field<bool>(model, "beta"),
          field<bool>(model, "positive"),
          npvol::as_entry<npvol::GarchMean>(field<std::string>(model, "mean"),
                                            {"sample", "estimate", "zero"}),
          npvol::as_entry<npvol::Carry>(field<std::string>(model, "carry"),
                                        {"choose", "variance", "ar1"}),
          field<bool>(model, "stabilise"),
          as_type(field<std::string>(model, "type")),
          field<bool>(model, "student")};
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
                                       const Rcpp::NumericMatrix& x,
                                       const std::string& kind) {
  npvol::require_sizes(terms.size() == 5 + x.ncol() &&
                       x.nrow() == shocks.nrow());
  const npvol::GarchType type = as_type(kind);
  const auto recursion = npvol::GarchRecursion::from_terms(view(terms));
  if (type == npvol::GarchType::kGarch)
    return to_r(recursion.simulate(view(shocks), view(x)));
  return npvol::map_columns(shocks, shocks.nrow(), [&](npvol::Span column) {
    return npvol::simulate_states(type, recursion, column, view(x));
  });
}

// The mean absolute value of a shock, and its slope in the degrees of freedom.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_mean_size(double degrees) {
  if (!(degrees > 2.0)) return {NA_REAL, NA_REAL};
  const npvol::Expansion size = npvol::student_mean_size(degrees);
  return {size.value, size.slope};
}
