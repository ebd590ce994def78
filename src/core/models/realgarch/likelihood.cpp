#include "core/models/realgarch/likelihood.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/base/linalg.h"
#include "core/base/recur.h"
#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

using Layout = RealizedLayout;

// The slope of u in g.
double noise_slope(const double* phi, double z) {
  return -phi[0] + z * (0.5 * phi[1] + phi[2] * z);
}

// A row's loss has two derivatives in g, and five in g and each parameter from
// xi on. Two terms of the measurement are kept beside them.
enum Part : unsigned char {
  kOne,
  kSquare,
  kFirst,
  kSecond,
  kMixedPart,
  kParts = kMixedPart + 5
};

NPVOL_CLONES void differentiate_rows(Span zs, Span us, Span gs,
                                     const double* phi, double precision,
                                     double exact, Matrix& parts) {
  const double level = phi[0];
  const double line = phi[1];
  const double quadratic = phi[2];
  const Index n = zs.size();
  double* to = &parts(0, 0);
  for (Index t = 0; t < n; t += kLanes) {
    Pack z = {};
    Pack u = {};
    Pack g = {};
    load(z, zs.begin() + t, n - t, 0.0);
    load(u, us.begin() + t, n - t, 0.0);
    load(g, gs.begin() + t, n - t, 0.0);
    const Pack square = z * z;
    const Pack slope = z * (0.5 * line + quadratic * z) - level;
    const Pack scaled = slope * precision;
    const Pack pull = exact * precision * u;
    const Pack values[kParts] = {
        Pack{} + 1.0,
        square - 1.0,
        0.5 * (1.0 - square) + u * scaled,
        0.5 + exact * 0.5 * (square - 1.0) + slope * scaled -
            pull * (0.25 * line * z + quadratic * square),
        -scaled,
        -scaled * g - pull,
        (0.5 * pull - scaled) * z,
        pull * square - scaled * (square - 1.0),
        -pull * slope};
#pragma GCC unroll 9
    for (Index k = 0; k < kParts; ++k) store(to + k * n + t, values[k], n - t);
  }
}

}  // namespace

RealizedLikelihood::RealizedLikelihood(RealizedLayout layout, Vec errors,
                                       Vec logs)
    : layout_(layout),
      e_(std::move(errors)),
      l_(std::move(logs)),
      g_(e_.size()),
      z_(e_.size()),
      u_(e_.size()) {}

double RealizedLikelihood::loss(const Vec& theta) {
  theta_ = theta;
  const Index n = rows();
  const Index lags = layout_.lags;
  // Until it is found, u holds what drives the recursion.
  std::fill(u_.begin(), u_.end(), theta[Layout::kOmega]);
  for (Index j = 0; j < lags; ++j) {
    add_multiple(Span(l_).slice(lags - 1 - j, n - lags),
                 theta[Layout::kGamma + j], u_.data());
  }
  std::fill_n(g_.begin(), lags, theta[Layout::kStart]);
  recur(Span(u_).slice(0, n - lags), theta[Layout::kBeta],
        theta[Layout::kStart], g_.data() + lags);
  write_scaled(g_, 0.0, -0.5, z_.data());
  if (!(std::isfinite(mean(g_)) && least_of(g_) > -600.0 &&
        least_of(z_) > -300.0))
    return kInf;
  exp_in_place(z_.data(), n);
  multiply_each(z_, e_, z_.data());
  std::fill(u_.begin(), u_.end(), -theta[layout_.tau()]);
  add_multiple(z_, -theta[layout_.tau() + 1], u_.data());
  multiply_each(z_, u_, u_.data());
  add_multiple(l_, 1.0, u_.data());
  add_multiple(g_, -theta[layout_.phi()], u_.data());
  write_scaled(u_, theta[layout_.xi()] - theta[layout_.tau() + 1], 1.0,
               u_.data());
  const double noise = theta[layout_.noise()];
  const double sum = static_cast<double>(n) * (mean(g_) + noise) + dot(z_, z_) +
                     dot(u_, u_) * std::exp(-noise);
  return std::isfinite(sum) ? 0.5 * sum : kInf;
}

void RealizedLikelihood::differentiate_recursion() {
  if (slopes_.rows() == 0) slopes_ = Matrix(rows(), layout_.xi());
  const double beta = theta_[Layout::kBeta];
  for (Index t = 0; t < layout_.lags; ++t) slopes_(t, Layout::kStart) = 1.0;
  const Index lags = layout_.lags;
  const Index n = rows();
  // The start's slope is a power of beta. It ends before the subnormal numbers,
  // which are slow.
  double* starts = &slopes_(0, Layout::kStart);
  std::fill(starts + lags, starts + n, 0.0);
  double start = 1.0;
  for (Index t = lags; t < n && !(std::abs(start) < 1e-100); ++t)
    starts[t] = start *= beta;
  // Three recursions share a loop, so that none waits for its last value.
  double level = 0.0;
  double by_beta = 0.0;
  double by_gamma = 0.0;
  for (Index t = lags; t < n; ++t) {
    slopes_(t, Layout::kOmega) = level = 1.0 + beta * level;
    slopes_(t, Layout::kBeta) = by_beta = g_[t - 1] + beta * by_beta;
    slopes_(t, Layout::kGamma) = by_gamma = l_[t - 1] + beta * by_gamma;
  }
  for (Index j = 1; j < lags; ++j) {
    by_gamma = 0.0;
    for (Index t = lags; t < n; ++t)
      slopes_(t, Layout::kGamma + j) = by_gamma =
          l_[t - 1 - j] + beta * by_gamma;
  }
}

Derivatives RealizedLikelihood::outer_product() const {
  const double precision = std::exp(-theta_[layout_.noise()]);
  Matrix scores(rows(), layout_.size());
  for (Index t = 0; t < rows(); ++t) {
    const double z = z_[t];
    const double pull = u_[t] * precision;
    const double by_g =
        0.5 * (1.0 - z * z) + pull * noise_slope(&theta_[layout_.phi()], z);
    Index j = 0;
    for (; j < layout_.xi(); ++j) scores(t, j) = by_g * slopes_(t, j);
    for (const double term : {1.0, g_[t], z, z * z - 1.0})
      scores(t, j++) = -pull * term;
    scores(t, j) = 0.5 * (1.0 - pull * u_[t]);
  }
  return {{}, cross_products(scores)};
}

// Each row's loss is differentiated in its g and in the parameters of the
// measurement, and the chain rule does the rest. The expected curvature leaves
// out the terms whose mean is zero.
Derivatives RealizedLikelihood::derivatives(Curvature kind) {
  differentiate_recursion();
  if (kind == Curvature::kOuterProduct) return outer_product();
  const Index n = rows();
  const Index q = layout_.xi();
  const double exact = kind == Curvature::kHessian ? 1.0 : 0.0;
  const double precision = std::exp(-theta_[layout_.noise()]);
  const double* phi = &theta_[layout_.phi()];
  if (parts_.rows() == 0) parts_ = Matrix(n, kParts);
  differentiate_rows(z_, u_, g_, phi, precision, exact, parts_);
  const std::array<Span, 4> terms = {parts_.col(kOne), g_, z_,
                                     parts_.col(kSquare)};
  const Span second = parts_.col(kSecond);
  Vec first(parts_.col(kFirst).begin(), parts_.col(kFirst).end());
  Derivatives d = {Vec(q + 5), Matrix(q + 5, q + 5)};
  const auto set = [&](Index i, Index j, double value) {
    d.curvature(i, j) = d.curvature(j, i) = value;
  };
  Vec weighted(n);
  for (Index i = 0; i < q; ++i) {
    const Span slope = slopes_.col(i);
    d.gradient[i] = dot(slope, first);
    multiply_each(second, slope, weighted.data());
    for (Index j = 0; j <= i; ++j) set(i, j, dot(weighted, slopes_.col(j)));
    for (Index j = 0; j < 5; ++j)
      set(i, q + j, dot(slope, parts_.col(kMixedPart + j)));
  }
  for (Index i = 0; i < 4; ++i) {
    d.gradient[q + i] = -precision * dot(terms[i], u_);
    for (Index j = 0; j <= i; ++j)
      set(q + i, q + j, precision * dot(terms[i], terms[j]));
    set(q + i, q + 4, -exact * d.gradient[q + i]);
  }
  const double half = 0.5 * static_cast<double>(n);
  d.gradient[q + 4] = half - 0.5 * precision * dot(u_, u_);
  set(q + 4, q + 4, half - exact * d.gradient[q + 4]);

  // The recursion is nonlinear in beta alone. `first` becomes the slope of the
  // loss in g[t] through all later rows.
  const double beta = theta_[Layout::kBeta];
  for (Index t = n - 2; t >= layout_.lags; --t) first[t] += beta * first[t + 1];
  for (Index j = 0; j < q; ++j) {
    const double through_beta =
        exact * dot(Span(first).from(layout_.lags),
                    slopes_.col(j).from(layout_.lags - 1));
    d.curvature(j, Layout::kBeta) += through_beta;
    d.curvature(Layout::kBeta, j) += through_beta;
  }
  return d;
}

}  // namespace npvol
