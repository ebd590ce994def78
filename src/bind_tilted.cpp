#include "bind_window.h"
#include "core/models/tilted/model.h"

using npvol::field;
using npvol::Index;
using npvol::to_r;
using npvol::view;

namespace {

npvol::VarianceForm as_variance_form(const Rcpp::List& model,
                                     Index covariates) {
  return {npvol::as_smoother(model["how"], covariates),
          field<bool>(model, "additive"),
          npvol::as_entry<npvol::CurveShape>(
              field<std::string>(model, "shape"),
              {"any", "increasing", "decreasing", "convex"})};
}

npvol::TiltedSpec as_tilted(const Rcpp::List& model, npvol::Extent extent) {
  const Index lags = extent.covariates > 0 ? 0 : field<int>(model, "lags");
  const Index size = lags + extent.covariates;
  npvol::TiltedSpec spec = {
      as_variance_form(model, size),
      npvol::as_entry<npvol::TiltedMean>(field<std::string>(model, "mean"),
                                         {"estimate", "zero", "known"}),
      {},
      lags,
      npvol::block_ends(model)};
  npvol::require_sizes(
      lags < extent.rows &&
      (spec.mean != npvol::TiltedMean::kKnown || extent.has_offset));
  if (spec.mean == npvol::TiltedMean::kEstimate)
    spec.mean_smoother = npvol::as_smoother(model["mean_how"], size);
  return spec;
}

npvol::Backfit as_backfit(const Rcpp::List& done, npvol::MatrixView x) {
  if (done.size() == 0) return {};
  const Rcpp::NumericMatrix partial = done["partial"];
  npvol::Backfit out = {
      npvol::Matrix(view(partial)), field<npvol::Vec>(done, "residuals"),
      field<double>(done, "level"),
      npvol::as_entry<npvol::Status>(field<std::string>(done, "status"),
                                     npvol::kStatusText)};
  npvol::require_sizes(partial.nrow() == x.rows() &&
                       partial.ncol() == x.cols());
  return out;
}

Rcpp::List backfit_to_r(const npvol::Backfit& done) {
  using Rcpp::Named;
  return Rcpp::List::create(Named("partial") = to_r(done.partial),
                            Named("residuals") = to_r(done.residuals),
                            Named("level") = done.level,
                            Named("status") = to_r(done.status));
}

}  // namespace

npvol::ModelMaker npvol::tilted_model(const Rcpp::List& model, Extent extent) {
  return maker_of<Tilted>(as_tilted(model, extent));
}

// The variance function at each row of `at`, with the `backfit` of an
// additive one. That may be given again as `done`, which is otherwise empty.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_variance_function(const Rcpp::List& model,
                                 const Rcpp::NumericMatrix& x,
                                 const Rcpp::NumericVector& squares,
                                 const Rcpp::NumericMatrix& at,
                                 const Rcpp::List& done, int threads) {
  npvol::require_sizes(x.nrow() == squares.size() && at.ncol() == x.ncol());
  const npvol::Runtime runtime = npvol::make_runtime(threads);
  const npvol::VarianceFunction variance(as_variance_form(model, x.ncol()),
                                         view(x), npvol::view_series(squares),
                                         runtime, as_backfit(done, view(x)));
  Rcpp::List out = to_r(variance(view(at)));
  if (field<bool>(model, "additive"))
    out.push_back(backfit_to_r(variance.additive()), "backfit");
  return out;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_tilted_simulate(const Rcpp::List& model,
                                        const Rcpp::List& series,
                                        const Rcpp::NumericVector& residuals,
                                        const Rcpp::NumericMatrix& shocks) {
  const npvol::Rows rows = npvol::as_rows(series);
  const npvol::TiltedSpec spec = as_tilted(model, npvol::extent_of(rows));
  npvol::require_sizes(spec.lags > 0 && shocks.nrow() == rows.size() &&
                       residuals.size() == rows.size() - spec.lags);
  return to_r(npvol::simulate_tilted(spec, rows, view(residuals), view(shocks),
                                     npvol::make_runtime()));
}
