#include "bind_window.h"
#include "core/models/kernel/model.h"
#include "core/smooth/bandwidth.h"
#include "core/smooth/product.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

// The data `x` and `y`, and how to smooth them.
struct Problem : npvol::Smoother {
  Problem(const Rcpp::NumericMatrix& covariates,
          const Rcpp::NumericVector& response, const Rcpp::List& how)
      : Smoother(npvol::as_smoother(how, covariates.ncol())),
        x(view(covariates)),
        y(view(response)) {
    npvol::require_sizes(x.rows() == y.size() && x.rows() > 0);
  }
  npvol::MatrixView x;
  npvol::Span y;
};

}  // namespace

npvol::ModelMaker npvol::kernel_model(const Rcpp::List& model, Extent extent) {
  const Index lags = field<int>(model, "lags");
  require_sizes(lags > 0 && lags < extent.rows &&
                (lags == 1 || extent.covariates == 0));
  return maker_of<KernelVolatility>(
      KernelSpec{as_smoother(model["how"], std::max(lags, extent.covariates)),
                 lags, block_ends(model)});
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_smooth(const Rcpp::NumericMatrix& x,
                      const Rcpp::NumericVector& y,
                      const Rcpp::NumericMatrix& at, const Rcpp::List& how,
                      bool loo, int threads) {
  Problem p(x, y, how);
  npvol::require_sizes(at.ncol() == x.ncol());
  p.options.leave_one_out = loo;
  return to_r(p(p.x, p.y, loo ? p.x : view(at), npvol::make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_smooth_mean(const Rcpp::NumericMatrix& x,
                           const Rcpp::NumericVector& y,
                           const Rcpp::NumericMatrix& at, const Rcpp::List& how,
                           int threads) {
  const Problem p(x, y, how);
  npvol::require_sizes(at.ncol() == x.ncol());
  return to_r(
      npvol::smooth_mean(p, p.x, p.y, view(at), npvol::make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_smoother_weights(const Rcpp::NumericMatrix& x,
                                         const Rcpp::NumericVector& y,
                                         const Rcpp::NumericVector& point,
                                         const Rcpp::List& how) {
  const Problem p(x, y, how);
  npvol::require_sizes(point.size() == x.ncol());
  return to_r(npvol::smoother_weights(
      p.x, p.y, {point.begin(), 1, point.size()}, p.h, p.options));
}

// [[Rcpp::export(rng = false)]]
double cpp_kernel_roughness(const std::string& kernel) {
  return npvol::kernel_roughness(npvol::as_kernel(kernel));
}

// The bandwidth in `how` is the pilot.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_choose_bandwidth(const Rcpp::NumericMatrix& x,
                                const Rcpp::NumericVector& y,
                                const Rcpp::NumericVector& target,
                                const Rcpp::List& how, bool squares,
                                int threads) {
  const Problem p(x, y, how);
  npvol::require_sizes(target.size() == y.size());
  const npvol::BandwidthChoice choice =
      npvol::choose_bandwidth(p.x, p.y, view(target), p.h,
                              squares ? npvol::Criterion::kLeastSquares
                                      : npvol::Criterion::kQuasiLikelihood,
                              p.options, npvol::make_runtime(threads));
  return Rcpp::List::create(
      Named("h") = to_r(choice.h), Named("edge") = choice.edge,
      Named("score") = choice.score, Named("grid") = to_r(choice.grid));
}
