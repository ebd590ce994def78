#include "bind_window.h"
#include "core/models/additive/additive.h"
#include "core/models/additive/model.h"
#include "core/models/garch/clustering.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::AdditiveSpec as_additive(const Rcpp::List& model) {
  const npvol::AdditiveSpec spec = {npvol::field<int>(model, "knots"),
                                    npvol::field<bool>(model, "power")};
  npvol::require_sizes(spec.knots > 0);
  return spec;
}

npvol::AdditiveBasis as_basis(const Rcpp::NumericMatrix& inputs,
                              const Rcpp::List& model) {
  npvol::require_sizes(inputs.ncol() > 0 &&
                       npvol::are_finite({inputs.begin(), inputs.size()}));
  return {view(inputs), as_additive(model)};
}

}  // namespace

npvol::ModelMaker npvol::additive_model(const Rcpp::List& model,
                                        Extent /*extent*/) {
  return maker_of<Additive>(as_additive(model));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_additive_fit(const Rcpp::NumericMatrix& inputs,
                            const Rcpp::NumericVector& squares,
                            const Rcpp::List& model) {
  npvol::require_sizes(inputs.nrow() == squares.size());
  const npvol::AdditiveBasis basis = as_basis(inputs, model);
  const npvol::AdditiveFit fit = npvol::fit_additive(
      basis, view(inputs), view(squares), npvol::runtime_for(squares.size()));
  const npvol::Matrix slopes = basis.slopes(view(inputs), fit.coefficients);
  const npvol::Vec variance = basis.variance(slopes, fit.coefficients);
  npvol::Vec ratios(variance.size());
  for (npvol::Index t = 0; t < squares.size(); ++t)
    ratios[t] = squares[t] / variance[t];
  return Rcpp::List::create(
      Named("values") = to_r(fit.coefficients),
      Named("scales") = to_r(basis.scales()),
      Named("status") = to_r(fit.status), Named("variance") = to_r(variance),
      Named("covariance") = to_r(npvol::additive_covariance(
          slopes, variance, npvol::fit_clustering(ratios, true))));
}

// The function of one input, counted from one, at these points; and its slopes
// in the coefficients.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_additive_term(const Rcpp::NumericMatrix& inputs,
                             const Rcpp::List& model,
                             const Rcpp::NumericVector& values, int input,
                             const Rcpp::NumericVector& at) {
  const npvol::AdditiveBasis basis = as_basis(inputs, model);
  npvol::require_sizes(values.size() == basis.size() && input >= 1 &&
                       input <= inputs.ncol());
  const npvol::Matrix slopes = basis.slopes(input - 1, view(at), view(values));
  return Rcpp::List::create(
      Named("estimate") = to_r(basis.variance(slopes, view(values))),
      Named("slopes") = to_r(slopes));
}

// Paths from the first row's return, with the covariates as they were.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_additive_simulate(const Rcpp::NumericMatrix& inputs,
                                          const Rcpp::List& model,
                                          const Rcpp::NumericVector& values,
                                          const Rcpp::NumericMatrix& shocks) {
  const npvol::AdditiveBasis basis = as_basis(inputs, model);
  npvol::require_sizes(values.size() == basis.size() && inputs.nrow() > 0 &&
                       shocks.nrow() == inputs.nrow() + 1);
  const npvol::Span theta = view(values);
  return npvol::map_columns(shocks, shocks.nrow(), [&](npvol::Span column) {
    npvol::Vec path(column.size(), inputs(0, 0));
    for (npvol::Index t = 1; t < column.size(); ++t) {
      npvol::Matrix row(view(inputs).slice(t - 1, 1));
      row(0, 0) = path[t - 1];
      path[t] = column[t] *
                std::sqrt(basis.variance(basis.slopes(row, theta), theta)[0]);
    }
    return path;
  });
}
