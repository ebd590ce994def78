#include "bind_har.h"
#include "core/models/calibrate/model.h"

using npvol::as_har;
using npvol::Index;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::CalibrationSpec as_calibration(const Rcpp::List& model, Index rows,
                                      Index covariates) {
  const npvol::TvcSpec smooth = npvol::as_tvc_spec(model, rows);
  npvol::CalibrationSpec spec = {
      smooth,
      npvol::as_powers(model["powers"],
                       1 + npvol::length(smooth.form.periods) + covariates)};
  npvol::require_sizes(!spec.powers.empty());
  return spec;
}

}  // namespace

npvol::ModelMaker npvol::calibrated_model(const Rcpp::List& model,
                                          Extent extent) {
  return maker_of<CalibratedHar>(
      as_calibration(model, extent.rows, extent.covariates));
}

// An empty list if the nonparametric fit is singular somewhere.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_choose_powers(const Rcpp::List& har, const Rcpp::List& smoothing,
                             int degree, int threads) {
  const npvol::Har model = as_har(har);
  npvol::require_sizes(degree >= 0);
  const npvol::Matrix x = model.design();
  const npvol::SmoothTarget target(x, model.response(),
                                   npvol::as_tvc(smoothing),
                                   npvol::make_runtime(threads));
  Rcpp::List out;
  if (target.fitted.empty()) return out;
  for (const auto& term : npvol::PolynomialDesign(x, target.fitted, degree)
                              .select(target.variance)) {
    out.push_back(Rcpp::IntegerVector(term.begin(), term.end()));
  }
  return out;
}

// An empty list if the terms are collinear.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_calibrate(const Rcpp::List& model, const Rcpp::List& har,
                         int threads) {
  const npvol::Har data = as_har(har);
  const auto found = npvol::calibrate(
      data, as_calibration(model, data.z.size(), data.x.cols()),
      npvol::make_runtime(threads));
  if (!found) return {};
  return Rcpp::List::create(
      Named("theta") = to_r(found->estimate().theta),
      Named("coefficients") = to_r(found->fit.coefficients),
      Named("unit_covariance") = to_r(found->fit.unit_covariance),
      Named("legendre") = to_r(found->fit.legendre),
      Named("path") = to_r(found->path),
      Named("residuals") = to_r(found->residuals),
      Named("distance") = found->distance);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_evaluate_legendre(const Rcpp::NumericMatrix& legendre,
                                          const Rcpp::NumericVector& tau) {
  return to_r(npvol::evaluate_legendre(view(legendre), view(tau)));
}
