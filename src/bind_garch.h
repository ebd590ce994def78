// Conversions for models with a GARCH recursion.
#ifndef NPVOL_BIND_GARCH_H_
#define NPVOL_BIND_GARCH_H_

#include "bind_window.h"
#include "core/models/garch/errors.h"
#include "core/models/garch/fit.h"

namespace npvol {

inline ErrorKind as_error_kind(const Rcpp::List& model) {
  return as_entry<ErrorKind>(field<std::string>(model, "distribution"),
                             {"normal", "t", "skew-t"});
}

// An estimate with the inference of the fit that made it.
inline Rcpp::List to_r(const Estimate& estimate, const GarchFit& fit) {
  using Rcpp::Named;
  return Rcpp::List::create(Named("theta") = to_r(estimate.theta),
                            Named("status") = to_r(estimate.status),
                            Named("coefficients") = to_r(fit.coefficients),
                            Named("loglik") = fit.log_likelihood,
                            Named("on_bound") = fit.on_bound,
                            Named("variance") = to_r(fit.variance),
                            Named("sandwich") = to_r(fit.sandwich_covariance),
                            Named("hessian") = to_r(fit.hessian_covariance),
                            Named("opg") = to_r(fit.outer_covariance));
}

}  // namespace npvol

#endif  // NPVOL_BIND_GARCH_H_
