#include "bind_har.h"

#include "core/garch/recursion.h"

using npvol::as_har;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_har_design(const Rcpp::List& har) {
  return to_r(as_har(har).design());
}

// `errors` holds the next error variance, and its omega and persistence. The
// first row of `coefficients` sets the variance of the forecast errors.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_har_forecast(const Rcpp::List& har,
                            const Rcpp::NumericMatrix& later,
                            const Rcpp::NumericMatrix& coefficients,
                            const Rcpp::NumericVector& errors, int fitted_rows,
                            int steps) {
  const npvol::Har model = as_har(har);
  npvol::require_sizes(coefficients.ncol() == model.size() &&
                       coefficients.nrow() > 0 && errors.size() == 3 &&
                       steps > 0 && fitted_rows > 1 &&
                       fitted_rows <= model.z.size());
  const npvol::Matrix future = npvol::carry_forward(
      model.x, view(later), fitted_rows, steps, -npvol::kInf);
  const npvol::Vec phi = model.autoregression(
      npvol::Matrix(view(coefficients).slice(0, 1)).values());
  return Rcpp::List::create(
      Named("mean") = to_r(model.iterate(view(coefficients), future, steps)),
      Named("variance") = to_r(npvol::forecast_variance(
          phi, errors[0], errors[1], errors[2], steps)),
      Named("explosive") = npvol::is_explosive(phi));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_har_simulate(const Rcpp::List& har,
                                     const Rcpp::NumericMatrix& coefficients,
                                     const Rcpp::NumericMatrix& errors) {
  const npvol::Har model = as_har(har);
  npvol::require_sizes(coefficients.ncol() == model.size() &&
                       coefficients.nrow() > 0 &&
                       errors.nrow() == model.rows());
  return npvol::map_columns(errors, model.z.size(), [&](npvol::Span own) {
    return model.rebuild(view(coefficients), own);
  });
}
