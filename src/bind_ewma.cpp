#include "bind_window.h"
#include "core/base/recur.h"
#include "core/models/ewma/model.h"

npvol::ModelMaker npvol::ewma_model(const Rcpp::List& model,
                                    Extent /*extent*/) {
  return maker_of<Ewma>(Ewma::Spec{field<double>(model, "alpha"),
                                   model.containsElementNamed("returns")});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_ewma_fitted(const Rcpp::NumericVector& y,
                                    double alpha) {
  return npvol::to_r(npvol::ewma_fitted(npvol::view_series(y), alpha));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_ewma_simulate(const Rcpp::NumericMatrix& ratios,
                                      double alpha, double start, double lower,
                                      double upper) {
  npvol::require_sizes(lower <= upper);
  return npvol::map_columns(ratios, ratios.nrow(), [&](npvol::Span column) {
    return npvol::ewma_simulate(column, alpha, start, lower, upper);
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_exponential_means(const Rcpp::NumericMatrix& x,
                                          double half_life) {
  return npvol::map_columns(x, x.nrow(), [&](npvol::Span column) {
    return npvol::exponential_means(column, half_life);
  });
}
