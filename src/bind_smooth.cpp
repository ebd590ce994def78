#include "bind.h"
#include "core/smooth/product.h"
#include "core/smooth/shape.h"
#include "core/smooth/smooth.h"

using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

// The data `x` and `y`, and the `kernel`, `method`, `min_points` and `h` in
// `how`.
struct Problem {
  Problem(const Rcpp::NumericMatrix& covariates,
          const Rcpp::NumericVector& response, const Rcpp::List& how)
      : x(view(covariates)),
        y(view(response)),
        h(Rcpp::as<npvol::Vec>(how["h"])) {
    npvol::require_sizes(x.rows() == y.size() && x.rows() > 0 &&
                         x.cols() == npvol::length(h) && x.cols() > 0);
    const auto method = Rcpp::as<std::string>(how["method"]);
    if (method == "linear") options.method = npvol::Method::kLinear;
    if (method == "exponential") options.method = npvol::Method::kExponential;
    if (method == "tilted") options.method = npvol::Method::kTilted;
    options.kernel = npvol::as_kernel(Rcpp::as<std::string>(how["kernel"]));
    options.min_points = Rcpp::as<int>(how["min_points"]);
  }
  npvol::MatrixView x;
  npvol::Span y;
  npvol::Vec h;
  npvol::SmoothOptions options;
};

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_smooth(const Rcpp::NumericMatrix& x,
                      const Rcpp::NumericVector& y,
                      const Rcpp::NumericMatrix& at, const Rcpp::List& how,
                      bool loo, int threads) {
  Problem p(x, y, how);
  npvol::require_sizes(at.ncol() == x.ncol());
  p.options.leave_one_out = loo;
  const npvol::Smooth fit =
      npvol::smooth(p.x, p.y, loo ? p.x : view(at), p.h, p.options,
                    npvol::make_runtime(threads));
  return Rcpp::List::create(Named("estimate") = to_r(fit.estimate),
                            Named("mass") = to_r(fit.mass),
                            Named("status") = to_r(fit.status));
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

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_impose_shape(const Rcpp::NumericVector& values,
                                     const Rcpp::NumericVector& weights,
                                     bool convex) {
  npvol::require_sizes(values.size() > 1 && weights.size() == values.size());
  return to_r((convex ? npvol::make_convex : npvol::make_increasing)(
      view(values), view(weights)));
}
