#include "bind_window.h"
#include "core/base/linalg.h"
#include "core/models/additive/additive.h"
#include "core/models/additive/model.h"
#include "core/models/garch/clustering.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::AdditiveBasis as_basis(const Rcpp::NumericMatrix& inputs, int knots) {
  npvol::require_sizes(inputs.ncol() > 0 && knots > 0 &&
                       npvol::are_finite({inputs.begin(), inputs.size()}));
  return {view(inputs), knots};
}

}  // namespace

npvol::ModelMaker npvol::additive_model(const Rcpp::List& model,
                                        Extent /*extent*/) {
  const Index knots = field<int>(model, "knots");
  require_sizes(knots > 0);
  return maker_of<Additive>(knots);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_additive_fit(const Rcpp::NumericMatrix& inputs,
                            const Rcpp::NumericVector& squares, int knots) {
  npvol::require_sizes(inputs.nrow() == squares.size());
  const npvol::AdditiveBasis basis = as_basis(inputs, knots);
  const npvol::Matrix terms = basis.terms(view(inputs));
  const npvol::AdditiveFit fit =
      npvol::fit_additive(terms, view(squares), basis.news_size(),
                          npvol::runtime_for(squares.size()));
  const npvol::Vec variance = npvol::multiply(terms, fit.coefficients);
  npvol::Vec ratios(variance.size());
  for (npvol::Index t = 0; t < squares.size(); ++t)
    ratios[t] = squares[t] / variance[t];
  return Rcpp::List::create(
      Named("values") = to_r(fit.coefficients),
      Named("status") = to_r(fit.status), Named("variance") = to_r(variance),
      Named("covariance") = to_r(npvol::additive_covariance(
          terms, variance, npvol::fit_clustering(ratios, true))));
}

// The terms of one input, counted from one, at these `values`.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_additive_terms(const Rcpp::NumericMatrix& inputs,
                                       int knots, int input,
                                       const Rcpp::NumericVector& values) {
  npvol::require_sizes(input >= 1 && input <= inputs.ncol());
  return to_r(as_basis(inputs, knots).terms(input - 1, view(values)));
}

// Paths from the first row's return, with the covariates as they were.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_additive_simulate(const Rcpp::NumericMatrix& inputs,
                                          int knots,
                                          const Rcpp::NumericVector& values,
                                          const Rcpp::NumericMatrix& shocks) {
  const npvol::AdditiveBasis basis = as_basis(inputs, knots);
  npvol::require_sizes(values.size() == basis.size() && inputs.nrow() > 0 &&
                       shocks.nrow() == inputs.nrow() + 1);
  return npvol::map_columns(shocks, shocks.nrow(), [&](npvol::Span column) {
    npvol::Vec path(column.size(), inputs(0, 0));
    for (npvol::Index t = 1; t < column.size(); ++t) {
      npvol::Matrix row(view(inputs).slice(t - 1, 1));
      row(0, 0) = path[t - 1];
      path[t] = column[t] *
                std::sqrt(npvol::multiply(basis.terms(row), view(values))[0]);
    }
    return path;
  });
}
