#include "bind.h"
#include "core/smooth/smooth.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

npvol::SmoothOptions make_options(const Rcpp::NumericMatrix& x,
                                  const Rcpp::NumericVector& y,
                                  const Rcpp::NumericVector& h,
                                  const std::string& kernel, int min_points) {
  npvol::require_sizes(x.nrow() == y.size() && x.nrow() > 0 &&
                       x.ncol() == h.size() && x.ncol() > 0);
  return {npvol::as_kernel(kernel), false, false, min_points};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_smooth(const Rcpp::NumericMatrix& x,
                      const Rcpp::NumericVector& y,
                      const Rcpp::NumericMatrix& at,
                      const Rcpp::NumericVector& h, const std::string& kernel,
                      int min_points, bool linear, bool loo, int threads) {
  npvol::SmoothOptions options = make_options(x, y, h, kernel, min_points);
  npvol::require_sizes(at.ncol() == x.ncol());
  options.linear = linear;
  options.leave_one_out = loo;
  const npvol::Smooth fit =
      npvol::smooth(view(x), view(y), view(loo ? x : at), view(h), options,
                    npvol::make_runtime(threads));
  return Rcpp::List::create(Named("estimate") = to_r(fit.estimate),
                            Named("mass") = to_r(fit.mass),
                            Named("status") = to_r(fit.status));
}

// [[Rcpp::export(rng = false)]]
double cpp_kernel_roughness(const std::string& kernel) {
  return npvol::kernel_roughness(npvol::as_kernel(kernel));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_variance_bandwidth(const Rcpp::NumericMatrix& x,
                                  const Rcpp::NumericVector& y,
                                  const Rcpp::NumericVector& target,
                                  const Rcpp::NumericVector& pilot,
                                  const std::string& kernel, int min_points,
                                  int threads) {
  npvol::require_sizes(target.size() == y.size());
  const npvol::BandwidthChoice choice = npvol::choose_variance_bandwidth(
      view(x), view(y), view(target), view(pilot),
      make_options(x, y, pilot, kernel, min_points),
      npvol::make_runtime(threads));
  return Rcpp::List::create(
      Named("h") = to_r(choice.h), Named("edge") = choice.edge,
      Named("score") = choice.score, Named("grid") = to_r(choice.grid));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_simulate_kernel_arch(
    const Rcpp::NumericMatrix& x, const Rcpp::NumericVector& y,
    const Rcpp::NumericVector& h, const std::string& kernel, int min_points,
    const Rcpp::NumericVector& start, const Rcpp::NumericMatrix& shocks,
    int threads) {
  npvol::require_sizes(start.size() == x.ncol());
  return to_r(npvol::simulate_kernel_arch(
      view(x), view(y), view(h), make_options(x, y, h, kernel, min_points),
      view(start), view(shocks), npvol::make_runtime(threads)));
}
