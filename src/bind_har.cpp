#include "bind_har.h"

#include "bind_garch.h"
#include "core/models/har/direct.h"
#include "core/models/har/leverage.h"

using npvol::as_har;
using npvol::to_r;
using npvol::view;

npvol::ModelMaker npvol::har_model(const Rcpp::List& model, Extent extent) {
  const HarSpec spec = {as_form(model, extent.rows),
                        field<bool>(model, "garch")};
  const bool leverage = field<bool>(model, "leverage");
  const bool direct = field<bool>(model, "direct");
  require_sizes(!leverage || extent.covariates > 0);
  ModelMaker iterated =
      leverage ? maker_of<LeverageHar>(spec) : maker_of<HarModel>(spec);
  // Only a forecast in levels can fall below zero.
  if (!direct && spec.form.transform != Transform::kNone) return iterated;
  return maker_of<DirectHar>(
      DirectHarSpec{std::move(iterated), spec.form, leverage, direct});
}

// The covariates of `har`, with the leverage terms in place of the last.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_with_leverage(const Rcpp::List& har) {
  const npvol::Har data = as_har(har);
  npvol::require_sizes(data.x.cols() > 0);
  return to_r(npvol::with_leverage(data.x, data.periods));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_har_design(const Rcpp::List& har) {
  return to_r(as_har(har).design());
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_har_fit(const Rcpp::List& har, bool garch) {
  const npvol::Har data = as_har(har);
  npvol::HarModel model({{data.periods, npvol::Transform::kNone}, garch});
  const npvol::Estimate estimate = model.estimate(
      {data.z, data.x, {}, {}, {}}, true, npvol::runtime_for(data.rows()));
  return to_r(estimate, model.last_fit());
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_har_simulate(const Rcpp::List& har,
                                     const Rcpp::NumericMatrix& coefficients,
                                     const Rcpp::NumericMatrix& errors) {
  const npvol::Har model = as_har(har);
  npvol::require_sizes(coefficients.ncol() == model.size() &&
                       coefficients.nrow() > 0 &&
                       errors.nrow() == model.rows());
  return npvol::map_columns(errors, model.z.size(), [&](npvol::Span column) {
    return model.rebuild(view(coefficients), column);
  });
}
