#include "bind_garch.h"

#include "core/models/garch/carry.h"
#include "core/models/garch/general_forecast.h"
#include "core/models/garch/model.h"
#include "core/models/garch/recursion.h"

using npvol::field;
using npvol::to_r;
using npvol::view;

namespace {

npvol::MeanSpec as_mean(const Rcpp::List& model, npvol::Extent extent) {
  npvol::MeanSpec mean;
  mean.level = npvol::as_entry<npvol::GarchMean>(
      field<std::string>(model, "mean"), {"sample", "estimate", "zero"});
  mean.ar = field<int>(model, "ar");
  mean.ma = field<int>(model, "ma");
  mean.in_mean = field<bool>(model, "in_mean");
  for (const int column : field<std::vector<int>>(model, "mean_columns")) {
    npvol::require_sizes(column >= 1 && column <= extent.covariates);
    mean.covariates.push_back(column - 1);
  }
  npvol::require_sizes(mean.ar >= 0 && mean.ma >= 0 &&
                       mean.ar + 2 < extent.rows);
  return mean;
}

npvol::GarchSpec as_garch(const Rcpp::List& model, npvol::Extent extent) {
  npvol::GarchSpec spec;
  spec.mean = as_mean(model, extent);
  spec.type = npvol::as_entry<npvol::GarchType>(
      field<std::string>(model, "type"),
      {"garch", "tgarch", "egarch", "component"});
  spec.asymmetric = field<bool>(model, "asymmetric");
  spec.news_lags = field<int>(model, "news_lags");
  spec.state_lags = field<int>(model, "state_lags");
  spec.mean_only = field<int>(model, "mean_only");
  spec.errors = npvol::as_error_kind(model);
  spec.positive = field<bool>(model, "positive");
  spec.carry = npvol::as_entry<npvol::Carry>(field<std::string>(model, "carry"),
                                             {"choose", "variance", "ar1"});
  spec.stabilise = field<bool>(model, "stabilise");
  npvol::require_sizes(spec.news_lags > 0 && spec.state_lags >= 0 &&
                       spec.mean_only >= 0 &&
                       spec.mean_only <= extent.covariates);
  return spec;
}

npvol::FittedGarch as_fitted(const Rcpp::List& model, const npvol::Rows& rows,
                             const Rcpp::NumericVector& theta) {
  const npvol::GarchSpec spec = as_garch(model, npvol::extent_of(rows));
  npvol::require_sizes(theta.size() == npvol::Garch(spec).size(rows));
  return {spec, rows.x.cols(), view(theta)};
}

}  // namespace

npvol::ModelMaker npvol::garch_model(const Rcpp::List& model, Extent extent) {
  return maker_of<Garch>(as_garch(model, extent));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_garch_fit(const Rcpp::List& model, const Rcpp::List& series) {
  const npvol::Rows rows = npvol::as_rows(series);
  npvol::Garch garch(as_garch(model, npvol::extent_of(rows)));
  const npvol::Estimate estimate =
      garch.estimate(rows, true, npvol::runtime_for(rows.size()));
  return to_r(estimate, garch.last_fit());
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_garch_shocks(const Rcpp::List& model,
                                     const Rcpp::List& series,
                                     const Rcpp::NumericVector& theta) {
  const npvol::Rows rows = npvol::as_rows(series);
  return to_r(as_fitted(model, rows, theta).shocks(rows));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_garch_multiples(const Rcpp::List& model,
                                        const Rcpp::List& series,
                                        const Rcpp::NumericVector& theta) {
  const npvol::Rows rows = npvol::as_rows(series);
  const npvol::FittedGarch fitted = as_fitted(model, rows, theta);
  return to_r(npvol::CarriedCovariates(fitted.equations.spec(), rows,
                                       fitted.variances(rows))
                  .multiples());
}

// Returns on the rows of the series, for each column of standard shocks.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_garch_returns(const Rcpp::List& model,
                                      const Rcpp::List& series,
                                      const Rcpp::NumericVector& theta,
                                      const Rcpp::NumericMatrix& shocks) {
  const npvol::Rows rows = npvol::as_rows(series);
  npvol::require_sizes(shocks.nrow() == rows.size());
  return to_r(as_fitted(model, rows, theta).simulate(rows, view(shocks)));
}

// Residuals of a plain recursion without covariates.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_garch_simulate(const Rcpp::NumericVector& terms,
                                       const Rcpp::NumericMatrix& shocks) {
  npvol::require_sizes(terms.size() == 5);
  return to_r(
      npvol::GarchRecursion::from_terms(view(terms)).simulate(view(shocks)));
}

// The mean `size` of an error and the share of its variance from a `fall`, with
// the `slopes` of the size in the shape parameters. Those are nu and the skew,
// as far as the distribution has them.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_error_moments(const Rcpp::NumericVector& shape) {
  npvol::Vec shapes(shape.begin(), shape.end());
  npvol::require_sizes(shapes.size() <= 2);
  if (!shapes.empty()) shapes[0] = 1.0 / shapes[0];
  const npvol::ErrorMoments moments = npvol::ErrorLaw(shapes).moments();
  npvol::Vec slopes = npvol::mean_size_slopes(shapes);
  if (!shapes.empty()) slopes[0] *= -shapes[0] * shapes[0];
  return Rcpp::List::create(Rcpp::Named("size") = moments.size,
                            Rcpp::Named("fall") = moments.fall,
                            Rcpp::Named("slopes") = to_r(slopes));
}
