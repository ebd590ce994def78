#include "bind_window.h"
#include "core/models/arfima/model.h"

using npvol::to_r;
using npvol::view;

namespace {

// The mean, d and, if there is one, ar.
npvol::Arfima as_arfima(const Rcpp::NumericVector& theta) {
  npvol::require_sizes(theta.size() >= 2);
  return {theta[0], theta[1], theta.size() > 2 ? theta[2] : 0.0};
}

}  // namespace

npvol::ModelMaker npvol::arfima_model(const Rcpp::List& model,
                                      Extent /*extent*/) {
  return maker_of<ArfimaModel>(field<bool>(model, "with_ar"));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_arfima_residuals(const Rcpp::NumericVector& theta,
                                         const Rcpp::NumericVector& z) {
  return to_r(as_arfima(theta).residuals(view(z)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_arfima_integrate(const Rcpp::NumericVector& theta,
                                         const Rcpp::NumericVector& errors) {
  return to_r(as_arfima(theta).integrate(view(errors)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_arfima_jacobian(const Rcpp::NumericVector& theta,
                                        const Rcpp::NumericVector& z) {
  return to_r(as_arfima(theta).jacobian(view(z), theta.size() > 2));
}
