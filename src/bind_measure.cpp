#include "bind.h"
#include "core/measure/arfima.h"
#include "core/measure/nonneg.h"
#include "core/measure/nonneg_bootstrap.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::Span series(const Rcpp::NumericVector& values) {
  npvol::require_sizes(values.size() > 2);
  return view(values);
}

// The mean, d and, if there is one, ar.
npvol::Arfima as_arfima(const Rcpp::NumericVector& theta) {
  npvol::require_sizes(theta.size() >= 2);
  return {theta[0], theta[1], theta.size() > 2 ? theta[2] : 0.0};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonneg_loss(const Rcpp::NumericVector& logs,
                                    const Rcpp::NumericVector& lambda,
                                    bool absolute) {
  npvol::Vec losses;
  for (const double value : lambda) {
    Rcpp::checkUserInterrupt();
    losses.push_back(npvol::prediction_loss(series(logs), value, absolute));
  }
  return to_r(losses);
}

// The best lambda, its loss, and the edge that it is on.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonneg_search(const Rcpp::NumericVector& logs,
                                      double lower, double upper,
                                      bool absolute) {
  const npvol::Search search = npvol::search_lambda(
      series(logs), lower, upper, absolute, npvol::runtime_for(logs.size()));
  return to_r(npvol::Vec{search.best.at, search.best.value,
                         static_cast<double>(search.edge)});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_nonneg_fit(const Rcpp::NumericVector& logs, double lambda) {
  const npvol::PowerModel model(series(logs), lambda);
  return Rcpp::List::create(
      Named("residuals") = to_r(model.residuals()),
      Named("log_fitted") =
          to_r(model.log_forecasts(view(logs).slice(0, logs.size() - 1))));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonneg_forecast(const Rcpp::NumericVector& logs,
                                        double lambda, double last, int steps,
                                        double level) {
  return to_r(npvol::forecast_paths(npvol::PowerModel(series(logs), lambda),
                                    last, steps, level, npvol::make_runtime()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonneg_bootstrap(const Rcpp::NumericVector& logs,
                                         double lambda, double lower,
                                         double upper, bool absolute,
                                         const Rcpp::List& settings,
                                         int threads) {
  return to_r(npvol::bootstrap_power_model(
      series(logs), lambda, lower, upper, absolute,
      npvol::as_bootstrap(settings), npvol::make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_endpoint_bootstrap(const Rcpp::NumericVector& logs,
                                           double lambda,
                                           const Rcpp::List& settings,
                                           int threads) {
  return to_r(npvol::bootstrap_endpoint(series(logs), lambda,
                                        npvol::as_bootstrap(settings),
                                        npvol::make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_arfima_fit(const Rcpp::NumericVector& z, bool with_ar) {
  const npvol::ArfimaFit fit =
      npvol::fit_arfima(series(z), with_ar, npvol::runtime_for(z.size()));
  npvol::Vec theta = {fit.model.mean, fit.model.d, fit.model.ar};
  theta.resize(with_ar ? 3 : 2);
  return Rcpp::List::create(Named("theta") = to_r(theta),
                            Named("variance") = fit.variance,
                            Named("edge") = fit.edge);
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
