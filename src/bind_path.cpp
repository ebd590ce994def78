#include "bind_window.h"
#include "core/models/path/model.h"

using npvol::Index;
using npvol::to_r;
using npvol::Vec;
using Rcpp::Named;

namespace {

npvol::PathSpec as_path_spec(const Rcpp::List& model, npvol::Extent extent) {
  const npvol::PathSpec spec = {npvol::field<bool>(model, "returns"),
                                npvol::field<bool>(model, "variance")};
  npvol::require_sizes(spec.returns ? extent.covariates > 0 : !spec.variance);
  return spec;
}

// A whole series, on the working scale.
struct Whole {
  Whole(const Rcpp::List& model, const Rcpp::List& series)
      : rows(npvol::as_rows(series)),
        spec(as_path_spec(model, npvol::extent_of(rows))),
        logs(rows.y.begin(), rows.y.end()) {
    for (double& value : logs) value = std::log(value);
    rows.y = logs;
  }

  npvol::Rows rows;
  npvol::PathSpec spec;
  Vec logs;
};

Rcpp::List spline_to_r(const npvol::SplineFit& fit) {
  return Rcpp::List::create(Named("coefficients") = to_r(fit.coefficients),
                            Named("covariance") = to_r(fit.covariance),
                            Named("degrees") = fit.degrees);
}

// The inputs, and what turns each back into its own units.
Rcpp::List inputs_to_r(const npvol::PathInputs& inputs) {
  npvol::Matrix values(inputs.rows(), inputs.size());
  for (Index j = 0; j < inputs.size(); ++j)
    std::copy(inputs[j].begin(), inputs[j].end(), &values(0, j));
  Vec centres(inputs.first_covariate(), 0.0);
  Vec scales(inputs.first_covariate(), 1.0);
  for (const npvol::CovariateInputs& covariate : inputs.covariates()) {
    centres.insert(centres.end(), {covariate.centre(), 0.0});
    scales.insert(
        scales.end(),
        {covariate.scales()[0], covariate.scales()[0] * covariate.scales()[1]});
  }
  return Rcpp::List::create(Named("values") = to_r(values),
                            Named("centres") = to_r(centres),
                            Named("scales") = to_r(scales));
}

}  // namespace

npvol::ModelMaker npvol::path_model(const Rcpp::List& model, Extent extent) {
  return maker_of<PathModel>(as_path_spec(model, extent));
}

// Empty if too few rows are no gap.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_path_fit(const Rcpp::List& model, const Rcpp::List& series) {
  const Whole whole(model, series);
  const npvol::PathWindow window(whole.spec, whole.rows);
  if (window.level.count() < npvol::kLeastPathRows) return {};
  const npvol::SplineRegression regression(window.shapes, window.inputs,
                                           window.logs);
  npvol::PathForecaster forecaster(whole.spec, whole.rows, window,
                                   regression.coefficients());
  const Vec fitted = forecaster.fitted(whole.rows);
  const npvol::Shocks errors = forecaster.errors(whole.rows, 0, fitted);
  return Rcpp::List::create(
      Named("penalised") = spline_to_r(regression.infer(false)),
      Named("free") = spline_to_r(regression.infer(true)),
      Named("eased") = Rcpp::LogicalVector::create(regression.eased()[0],
                                                   regression.eased()[1]),
      Named("inputs") = inputs_to_r(window.inputs),
      Named("gaps") = whole.rows.size() - window.level.count(),
      Named("dated") = window.events.dated(),
      Named("events") = to_r(window.events.in_window()),
      Named("event_coefficients") = to_r(window.events.coefficients()),
      Named("event_covariance") = to_r(window.events.covariance()),
      Named("fitted") = to_r(fitted),
      Named("residuals") = to_r(errors.residual),
      Named("sd") = to_r(errors.sd));
}

// The regressors of one input, counted from one, at these values. The columns
// of the other inputs and of the intercept are zero.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_path_basis(bool returns, int covariates, int input,
                                   const Rcpp::NumericVector& values) {
  const std::vector<npvol::Shape> shapes =
      npvol::path_shapes(returns, covariates);
  npvol::Matrix out(values.size(), npvol::length(shapes) + 1);
  for (Index j = 0; j < npvol::length(shapes); ++j) {
    for (Index i = 0; i < values.size() && shapes[j].input + 1 == input; ++i)
      out(i, j) = shapes[j](values[i]);
  }
  return to_r(out);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_path_simulate(const Rcpp::List& model,
                                      const Rcpp::List& series,
                                      const Rcpp::NumericVector& theta,
                                      const Rcpp::NumericMatrix& shocks) {
  const Whole whole(model, series);
  const npvol::PathWindow window(whole.spec, whole.rows);
  npvol::require_sizes(theta.size() == npvol::length(window.shapes) &&
                       shocks.nrow() == whole.rows.size() &&
                       window.level.count() >= npvol::kLeastPathRows);
  npvol::PathForecaster forecaster(whole.spec, whole.rows, window,
                                   {theta.begin(), theta.end()});
  return npvol::map_columns(shocks, shocks.nrow(), [&](npvol::Span column) {
    Rcpp::checkUserInterrupt();
    return forecaster.simulate(whole.rows, column);
  });
}
