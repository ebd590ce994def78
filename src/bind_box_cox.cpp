#include "bind_window.h"
#include "core/models/boxcox/model.h"

using npvol::Index;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::BoxCox as_box_cox(const Rcpp::NumericVector& theta) {
  npvol::require_sizes(theta.size() == npvol::BoxCox::kSize && theta[5] > 0.0);
  return npvol::BoxCox::from_theta(view(theta));
}

}  // namespace

npvol::ModelMaker npvol::box_cox_model(const Rcpp::List& model,
                                       Extent /*extent*/) {
  return maker_of<BoxCoxAr>(field<double>(model, "lambda"));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_box_cox_rows(const Rcpp::NumericVector& theta,
                            const Rcpp::NumericVector& logs, bool fixed,
                            int lags) {
  const npvol::BoxCox model = as_box_cox(theta);
  const npvol::Vec residuals = model.residuals(npvol::view_series(logs));
  npvol::Vec fitted(residuals.size());
  for (Index t = 0; t < npvol::length(fitted); ++t) {
    fitted[t] = model.expected(model.transform(logs[t + 1]) - residuals[t],
                               model.variance);
  }
  const npvol::BoxCoxCovariances covariances =
      npvol::box_cox_covariances(model, view(logs), fixed, lags);
  return Rcpp::List::create(Named("residuals") = to_r(residuals),
                            Named("fitted") = to_r(fitted),
                            Named("jackknife") = to_r(covariances.jackknife),
                            Named("newey-west") = to_r(covariances.newey_west));
}

// Paths from the value whose log is `first`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_box_cox_simulate(const Rcpp::NumericVector& theta,
                                         double first,
                                         const Rcpp::NumericMatrix& shocks) {
  const npvol::BoxCox model = as_box_cox(theta);
  return npvol::map_columns(shocks, shocks.nrow(), [&](npvol::Span column) {
    npvol::Vec path(column.size(), std::exp(first));
    double h = model.transform(first);
    for (Index t = 1; t < column.size(); ++t) {
      h = model.intercept + model.phi * h +
          std::sqrt(model.variance) * column[t];
      path[t] = model.inverse(h);
    }
    return path;
  });
}
