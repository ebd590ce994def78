#include "bind.h"
#include "core/base/stats.h"
#include "core/infer/blocks.h"
#include "core/infer/confidence_set.h"
#include "core/infer/cosine.h"
#include "core/infer/cosine_set.h"
#include "core/infer/cpa.h"
#include "core/infer/regression.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_long_run_variance(const Rcpp::NumericMatrix& z,
                                          int lags) {
  npvol::require_sizes(lags >= 0);
  return to_r(npvol::long_run_variance(view(z), lags));
}

// A negative `lags` asks for no covariance.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_least_squares(const Rcpp::NumericMatrix& x,
                             const Rcpp::NumericVector& y, int lags) {
  npvol::require_sizes(x.nrow() == y.size());
  const npvol::Regression fit = npvol::least_squares(view(x), view(y));
  const npvol::Matrix covariance =
      lags < 0 ? npvol::Matrix() : npvol::robust_covariance(view(x), fit, lags);
  return Rcpp::List::create(
      Named("coefficients") = to_r(fit.coefficients),
      Named("residuals") = to_r(fit.residuals),
      Named("classical") = to_r(npvol::classical_covariance(fit, x.ncol())),
      Named("covariance") = to_r(covariance),
      Named("status") = to_r(fit.status));
}

// [[Rcpp::export(rng = false)]]
double cpp_wald(const Rcpp::NumericVector& gap,
                const Rcpp::NumericMatrix& covariance) {
  npvol::require_sizes(covariance.nrow() == gap.size() &&
                       covariance.ncol() == gap.size());
  const double statistic =
      npvol::wald_statistic(view(gap), npvol::Matrix(view(covariance)));
  return std::isnan(statistic) ? NA_REAL : statistic;
}

// The statistic, and the share of rows on which the second model is preferred.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_cpa(const Rcpp::NumericVector& difference,
                            const Rcpp::NumericMatrix& instruments, int lags) {
  npvol::require_sizes(instruments.nrow() == difference.size() && lags >= 0);
  const npvol::Cpa test = npvol::conditional_predictive_ability(
      view(difference), view(instruments), lags);
  return to_r(npvol::Vec{test.statistic, test.share});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_confidence_set(const Rcpp::NumericMatrix& losses,
                                       bool range, double block,
                                       const Rcpp::List& settings,
                                       int threads) {
  npvol::require_sizes(losses.nrow() > 0);
  return to_r(npvol::confidence_set_p_values(view(losses), range, block,
                                             npvol::as_bootstrap(settings),
                                             npvol::make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_cosine_set(const Rcpp::NumericMatrix& losses,
                                   bool range, int count,
                                   const Rcpp::List& settings, int threads) {
  npvol::require_sizes(count > 0 && losses.nrow() > count);
  return to_r(npvol::cosine_set_p_values(view(losses), range, count,
                                         npvol::as_bootstrap(settings),
                                         npvol::make_runtime(threads)));
}

// For each column, the standard error of its mean; and Hotelling's statistic
// for all means being zero.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_cosine_test(const Rcpp::NumericMatrix& z, int count,
                           int threads) {
  npvol::require_sizes(count > 0 && z.nrow() > count);
  const npvol::Matrix transform =
      npvol::cosine_transform(view(z), count, npvol::make_runtime(threads));
  npvol::Vec se(z.ncol());
  for (int i = 0; i < z.ncol(); ++i) {
    se[i] = std::sqrt(npvol::mean_square(transform.col(i).slice(1, count)) /
                      z.nrow());
  }
  return Rcpp::List::create(
      Named("se") = to_r(se),
      Named("statistic") = npvol::hotelling_statistic(transform));
}

// [[Rcpp::export(rng = false)]]
double cpp_block_critical_value(const Rcpp::NumericMatrix& z, int blocks) {
  npvol::require_sizes(blocks > 1 && z.nrow() >= blocks);
  return npvol::block_critical_value(view(z), blocks);
}
