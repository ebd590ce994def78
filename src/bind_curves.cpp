#include "bind.h"
#include "core/infer/shape_test.h"
#include "core/infer/unit_root.h"
#include "core/infer/variance_band.h"
#include "core/models/garch/clustering.h"

using npvol::field;
using npvol::make_runtime;
using npvol::require_sizes;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_residual_clustering(const Rcpp::NumericVector& ratios) {
  const npvol::ClusteredSquares found =
      npvol::fit_clustering(view(ratios), true);
  return Rcpp::List::create(
      Named("alpha") = found.clustering.alpha,
      Named("persistence") = found.clustering.persistence,
      Named("surprise_variance") = found.surprise_variance,
      Named("shocks") = to_r(found.shocks));
}

// Of a variance with this `clustering`, or of a mean with these `variances`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pivots(
    const Rcpp::NumericMatrix& x, const Rcpp::NumericVector& y,
    const Rcpp::NumericVector& variances, const Rcpp::NumericMatrix& at,
    const Rcpp::List& how, int threads,
    const Rcpp::Nullable<Rcpp::List>& clustering = R_NilValue) {
  require_sizes(x.nrow() == y.size() && x.nrow() > 0 && at.ncol() == x.ncol() &&
                (variances.size() == 0 || variances.size() == y.size()));
  return to_r(npvol::find_pivots(
      npvol::as_smoother(how, x.ncol()), view(x), view(y), view(variances),
      clustering.isNull() ? npvol::Clustering()
                          : npvol::as_clustering(clustering.get()),
      view(at), make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_variance_band(const Rcpp::NumericMatrix& x,
                             const Rcpp::NumericVector& squares,
                             const Rcpp::NumericVector& ratios,
                             const Rcpp::NumericMatrix& at,
                             const Rcpp::List& how, const Rcpp::List& settings,
                             int threads) {
  require_sizes(x.nrow() == squares.size() && x.nrow() == ratios.size() &&
                x.nrow() > 0 && at.ncol() == x.ncol());
  const npvol::BootstrapOptions options = npvol::as_bootstrap(settings);
  const npvol::VarianceBand band = npvol::variance_band(
      npvol::as_smoother(how, x.ncol()), view(x), view(squares), view(ratios),
      [&](npvol::Span values) {
        return npvol::fit_clustering(values, options.recursive);
      },
      view(at), field<double>(settings, "level"),
      field<bool>(settings, "simultaneous"), options, make_runtime(threads));
  return Rcpp::List::create(Named("lower") = to_r(band.lower),
                            Named("upper") = to_r(band.upper),
                            Named("se") = to_r(band.se));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_unit_root_spread(int rows, double reversion,
                                         const Rcpp::List& how,
                                         const Rcpp::NumericVector& ranks,
                                         int threads) {
  require_sizes(rows > 2 &&
                std::all_of(ranks.begin(), ranks.end(),
                            [](double r) { return r >= 0.0 && r <= 0.5; }));
  return to_r(npvol::unit_root_spread(rows, reversion,
                                      npvol::as_smoother(how, 1), view(ranks),
                                      make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_shape_test(const std::string& shape,
                          const Rcpp::NumericVector& x,
                          const Rcpp::NumericVector& squares,
                          const Rcpp::NumericMatrix& linear, int blocks,
                          const Rcpp::List& settings, int threads) {
  require_sizes(x.size() == squares.size() && linear.nrow() == x.size() &&
                blocks > 0 && blocks <= x.size() && npvol::are_finite(view(x)));
  const npvol::BootstrapOptions options = npvol::as_bootstrap(settings);
  const npvol::NullCurve null = npvol::fit_null_curve(
      npvol::as_entry<npvol::NullShape>(
          shape, {"constant", "symmetric", "power", "gjr"}),
      view(x), view(squares), view(linear));
  const npvol::ShapeTest test = npvol::test_shape(
      null, view(x), npvol::fit_clustering(null.ratios, options.recursive),
      blocks, options, make_runtime(threads));
  return Rcpp::List::create(Named("coefficients") = to_r(null.coefficients),
                            Named("statistic") = test.statistic,
                            Named("draws") = to_r(test.draws));
}
