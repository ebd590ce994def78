#include "bind_garch.h"
#include "core/base/linalg.h"
#include "core/models/midas/lags.h"
#include "core/models/midas/model.h"

using npvol::field;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::Period as_period(const std::string& name) {
  return npvol::as_entry<npvol::Period>(name, {"week", "month", "quarter"});
}

npvol::MidasSpec as_midas(const Rcpp::List& model, npvol::Extent extent) {
  npvol::require_sizes(extent.covariates > 1);
  return {field<bool>(model, "asymmetric"), field<bool>(model, "restricted"),
          npvol::as_error_kind(model)};
}

}  // namespace

npvol::ModelMaker npvol::midas_model(const Rcpp::List& model, Extent extent) {
  return maker_of<Midas>(as_midas(model, extent));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_period_numbers(const std::string& period,
                                       const Rcpp::NumericVector& days) {
  npvol::require_sizes(npvol::are_days(view(days)));
  const npvol::Period kind = as_period(period);
  npvol::Vec numbers;
  for (const double day : days)
    numbers.push_back(static_cast<double>(npvol::period_number(kind, day)));
  return to_r(numbers);
}

// `rule` holds the `period`, the `lags` and the `delay`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_period_lags(const Rcpp::List& rule,
                           const Rcpp::NumericVector& row_days,
                           const Rcpp::NumericVector& days,
                           const Rcpp::NumericVector& values) {
  const npvol::LagRule how = {as_period(field<std::string>(rule, "period")),
                              field<int>(rule, "lags"),
                              field<int>(rule, "delay")};
  npvol::require_sizes(how.lags > 0 && days.size() == values.size() &&
                       npvol::are_days(view(row_days)) &&
                       npvol::are_days(view(days)));
  const npvol::PeriodLags out =
      npvol::period_lags(how, view(row_days), view(days), view(values));
  return Rcpp::List::create(Named("values") = to_r(out.values),
                            Named("allowed") = out.allowed,
                            Named("newest") = out.newest);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_midas_fit(const Rcpp::List& model, const Rcpp::List& series) {
  const npvol::Rows rows = npvol::as_rows(series);
  npvol::GarchFit fit = npvol::Midas(as_midas(model, npvol::extent_of(rows)))
                            .fit(rows, true, npvol::runtime_for(rows.size()));
  const npvol::MidasComponents parts = midas_components(fit.terms, rows);
  fit.variance = parts.g;
  npvol::multiply_each(parts.tau, parts.g, fit.variance.data());
  Rcpp::List out = to_r({fit.terms, fit.status}, fit);
  out.push_back(to_r(parts.tau), "long_run");
  out.push_back(to_r(npvol::midas_weights(rows.x.cols(), fit.terms)),
                "weights");
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_midas_returns(const Rcpp::NumericVector& terms,
                                      const Rcpp::NumericVector& tau,
                                      const Rcpp::NumericMatrix& shocks) {
  npvol::require_sizes(terms.size() > npvol::MidasAt::kCount &&
                       tau.size() == shocks.nrow());
  return to_r(npvol::midas_returns(view(terms), 1.0, view(tau), view(shocks)));
}
