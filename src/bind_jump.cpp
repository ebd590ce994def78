#include "bind_window.h"
#include "core/models/jump/cumulants.h"
#include "core/models/jump/model.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

npvol::ModelMaker npvol::jump_model(const Rcpp::List& model,
                                    Extent /*extent*/) {
  return maker_of<JumpDiffusion>(JumpSpec{as_smoother(model["drift"], 1),
                                          as_smoother(model["total"], 1),
                                          field<bool>(model, "logged")});
}

// `law` is the diffusion, rate and size of a step.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_measure_jumps(const Rcpp::NumericVector& changes,
                             const Rcpp::NumericVector& variances) {
  npvol::require_sizes(changes.size() == variances.size());
  const npvol::JumpCumulants out =
      npvol::measure_jumps(npvol::view_series(changes), view(variances));
  return Rcpp::List::create(
      Named("fourth") = to_r(out.fourth), Named("evidence") = out.evidence,
      Named("law") =
          to_r(npvol::Vec{out.law.diffusion, out.law.rate, out.law.size}),
      Named("size_error") = out.size_error);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_redraw_jumps(const Rcpp::NumericVector& law, int rows,
                                     int draws, int threads) {
  npvol::require_sizes(law.size() == 3 && rows > 0 && draws > 0);
  return to_r(npvol::redraw_jumps({law[0], law[1], law[2]}, rows, draws,
                                  npvol::make_runtime(threads)));
}

// Each row of `laws` is a law.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_step_variance(const Rcpp::NumericMatrix& laws,
                                      double square, double fourth) {
  npvol::require_sizes(laws.ncol() == 3);
  const npvol::MatrixView table = view(laws);
  npvol::Vec out(table.rows());
  for (npvol::Index i = 0; i < table.rows(); ++i)
    out[i] = npvol::step_variance({table(i, 0), table(i, 1), table(i, 2)},
                                  square, fourth);
  return to_r(out);
}
