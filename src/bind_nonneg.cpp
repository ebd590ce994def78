#include "bind_window.h"
#include "core/models/nonneg/bootstrap.h"
#include "core/models/nonneg/model.h"

using npvol::to_r;
using npvol::view;
using npvol::view_series;
using Rcpp::Named;

npvol::ModelMaker npvol::nonneg_model(const Rcpp::List& model,
                                      Extent /*extent*/) {
  const Rcpp::NumericMatrix ranges = model["ranges"];
  require_sizes(ranges.nrow() == 2);
  return maker_of<Nonneg>(
      NonnegSpec{Matrix(view(ranges)), field<double>(model, "lambda"),
                 field<bool>(model, "absolute"),
                 model.containsElementNamed("paths")
                     ? std::clamp(field<int>(model, "paths"), 0, 100000)
                     : kLeastPaths});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonneg_loss(const Rcpp::NumericVector& logs,
                                    const Rcpp::NumericVector& lambda,
                                    bool absolute) {
  const npvol::PredictionLoss loss(view_series(logs), absolute);
  npvol::Vec losses;
  for (const double value : lambda) {
    Rcpp::checkUserInterrupt();
    losses.push_back(loss(value));
  }
  return to_r(losses);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_nonneg_fit(const Rcpp::NumericVector& logs, double lambda) {
  const npvol::PowerModel model(view_series(logs), lambda);
  return Rcpp::List::create(
      Named("phi") = model.phi(), Named("residuals") = to_r(model.residuals()),
      Named("log_fitted") =
          to_r(model.log_forecasts(view(logs).slice(0, logs.size() - 1))));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonneg_forecast(const Rcpp::NumericVector& logs,
                                        double lambda, double last, int steps,
                                        double level) {
  return to_r(
      npvol::forecast_paths(npvol::PowerModel(view_series(logs), lambda), last,
                            steps, level, npvol::make_runtime()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_nonneg_bootstrap(const Rcpp::NumericVector& logs,
                                         double lambda,
                                         const Rcpp::NumericMatrix& ranges,
                                         bool absolute,
                                         const Rcpp::List& settings,
                                         int threads) {
  npvol::require_sizes(ranges.nrow() == 2);
  return to_r(npvol::bootstrap_power_model(
      view_series(logs), lambda, view(ranges), absolute,
      npvol::as_bootstrap(settings), npvol::make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_endpoint_bootstrap(const Rcpp::NumericVector& logs,
                                           double lambda,
                                           const Rcpp::List& settings,
                                           int threads) {
  return to_r(npvol::bootstrap_endpoint(view_series(logs), lambda,
                                        npvol::as_bootstrap(settings),
                                        npvol::make_runtime(threads)));
}
