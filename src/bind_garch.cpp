#include "bind.h"
#include "core/garch/fit.h"
#include "core/garch/recursion.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

// `terms` holds the start variance, omega, alpha, gamma, beta and then pi.
npvol::GarchRecursion make_recursion(const Rcpp::NumericVector& terms,
                                     const Rcpp::NumericMatrix& x,
                                     npvol::Index rows) {
  npvol::require_sizes(terms.size() == 5 + x.ncol() && x.nrow() == rows);
  return {terms[1],
          terms[2],
          terms[3],
          terms[4],
          npvol::Vec(terms.begin() + 5, terms.end()),
          terms[0]};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_garch_fit(const Rcpp::NumericVector& y,
                         const Rcpp::NumericMatrix& w,
                         const Rcpp::NumericMatrix& x, bool asymmetric,
                         bool beta, bool positive,
                         const Rcpp::NumericVector& warm, bool inference) {
  const npvol::GarchModel model = {view(y), view(w), view(x), asymmetric, beta};
  npvol::require_sizes(y.size() > 1 && w.nrow() == y.size() &&
                       x.nrow() == y.size() &&
                       (warm.size() == 0 || warm.size() == model.size()));
  const npvol::GarchFit fit = npvol::fit_garch(
      model, positive, view(warm), inference, npvol::runtime_for(y.size()));
  return Rcpp::List::create(
      Named("coefficients") = to_r(fit.coefficients),
      Named("start_variance") = fit.start_variance,
      Named("loglik") = fit.log_likelihood,
      Named("iterations") = fit.iterations, Named("status") = to_r(fit.status),
      Named("on_bound") = fit.on_bound, Named("variance") = to_r(fit.variance),
      Named("sandwich") = to_r(fit.sandwich_covariance),
      Named("hessian") = to_r(fit.hessian_covariance),
      Named("opg") = to_r(fit.outer_covariance));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_garch_forecast(const Rcpp::NumericVector& terms,
                                       const Rcpp::NumericVector& e,
                                       const Rcpp::NumericMatrix& x,
                                       const Rcpp::NumericMatrix& later,
                                       int fitted_rows, double floor,
                                       int steps) {
  npvol::require_sizes(fitted_rows > 1 && fitted_rows <= x.nrow() && steps > 0);
  const npvol::Matrix future =
      npvol::carry_forward(view(x), view(later), fitted_rows, steps - 1, floor);
  return to_r(make_recursion(terms, x, e.size())
                  .forecast(view(e), view(x), future, steps));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_garch_simulate(const Rcpp::NumericVector& terms,
                                       const Rcpp::NumericMatrix& shocks,
                                       const Rcpp::NumericMatrix& x) {
  return to_r(
      make_recursion(terms, x, shocks.nrow()).simulate(view(shocks), view(x)));
}
