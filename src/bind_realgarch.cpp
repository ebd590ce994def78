#include "bind_window.h"
#include "core/models/realgarch/model.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::RealizedSpec as_realized_spec(const Rcpp::List& model,
                                     npvol::Extent extent) {
  const npvol::RealizedSpec spec = {{npvol::field<int>(model, "lags")},
                                    npvol::field<bool>(model, "demean")};
  npvol::require_sizes(spec.layout.lags > 0 && spec.layout.lags < extent.rows &&
                       extent.covariates == 1);
  return spec;
}

}  // namespace

npvol::ModelMaker npvol::realized_garch_model(const Rcpp::List& model,
                                              Extent extent) {
  return maker_of<RealizedGarch>(as_realized_spec(model, extent));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_realized_inference(const Rcpp::List& model,
                                  const Rcpp::List& series,
                                  const Rcpp::NumericVector& theta) {
  const npvol::Rows rows = npvol::as_rows(series);
  const npvol::RealizedGarch realized(
      as_realized_spec(model, npvol::extent_of(rows)));
  npvol::require_sizes(theta.size() == realized.size(rows));
  const npvol::RealizedInference out = realized.infer(rows, view(theta));
  return Rcpp::List::create(
      Named("log_variance") = to_r(out.log_variance),
      Named("noise") = to_r(out.noise), Named("sandwich") = to_r(out.sandwich),
      Named("hessian") = to_r(out.hessian), Named("opg") = to_r(out.outer));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_realized_simulate(int lags,
                                          const Rcpp::NumericVector& theta,
                                          const Rcpp::NumericMatrix& shocks,
                                          const Rcpp::NumericMatrix& noise) {
  const npvol::RealizedLayout layout = {lags};
  npvol::require_sizes(lags > 0 && theta.size() > layout.size() &&
                       noise.nrow() == shocks.nrow() &&
                       noise.ncol() == shocks.ncol());
  npvol::Index j = 0;
  return npvol::map_columns(shocks, shocks.nrow(), [&](npvol::Span column) {
    return npvol::simulate_realized(layout, view(theta), column,
                                    view(noise).col(j++));
  });
}
