#include "core/garch/likelihood.h"

#include <array>
#include <cmath>
#include <numeric>

#include "core/base/stats.h"

namespace npvol {
namespace {

// Zeros on the stack when the size is known to the compiler.
template <Index Size>
auto zeros(Index size) {
  if constexpr (Size > 0) {
    return std::array<double, Size>{};
  } else {
    return Vec(size, 0.0);
  }
}

// The share of a squared shock that counts as a fall; half before the sample.
double fall_share(const Vec& e, Index t) {
  if (t < 0) return 0.5;
  return static_cast<double>(e[t] < 0.0);
}

}  // namespace

GarchLikelihood::GarchLikelihood(const GarchModel& model)
    : model_(model),
      e_(model.y.size()),
      drivers_(model.beta(), model.y.size()),
      h_(model.y.size()),
      inverse_(model.y.size()),
      adjoint_(model.y.size()) {
  for (Index t = model.first_scored(); t < model.y.size(); ++t) {
    drivers_(0, t) = 1.0;
    for (Index j = 0; j < model.x.cols(); ++j) {
      drivers_(model.pi() + j, t) = model.x(t - 1, j);
    }
  }
  if (model.w.cols() == 0) set_residuals({});
}

void GarchLikelihood::set_residuals(const Vec& theta) {
  e_.assign(model_.y.begin(), model_.y.end());
  for (Index j = 0; j < model_.w.cols(); ++j) {
    const double b = theta[model_.mean() + j];
    for (Index t = 0; t < length(e_); ++t) e_[t] -= b * model_.w(t, j);
  }
  v_ = mean_square(e_);
  for (Index t = model_.first_scored(); t < length(e_); ++t) {
    const double square = t > 0 ? e_[t - 1] * e_[t - 1] : v_;
    const double fall =
        model_.asymmetric ? square * fall_share(e_, t - 1) : 0.0;
    drivers_(model_.down(), t) = fall;
    drivers_(GarchModel::kUp, t) = square - fall;
  }
}

double GarchLikelihood::loss(const Vec& theta) {
  theta_ = theta;
  if (model_.w.cols() > 0) set_residuals(theta);
  const Index drivers = model_.beta();
  const double beta = model_.has_beta ? theta[drivers] : 0.0;
  LogSum logs;
  double ratios = 0.0;
  double h = h_[0] = v_;
  for (Index t = model_.first_scored(); t < length(e_); ++t) {
    double drive = theta[0];
    for (Index j = 1; j < drivers; ++j) drive += theta[j] * drivers_(j, t);
    h = drive + beta * h;
    if (!(h > 0.0)) return kInf;
    h_[t] = h;
    inverse_[t] = 1.0 / h;
    ratios += e_[t] * e_[t] * inverse_[t];
    logs.add(h);
  }
  return 0.5 * (logs.total() + ratios);
}

// For the usual models, Size is the number of parameters and Means that of the
// mean, and the loops unroll. A Size of zero serves any model.
template <Index Size, Index Means>
Derivatives GarchLikelihood::accumulate(Curvature kind) const {
  const Index n = length(e_);
  const Index p = Size > 0 ? Size : model_.size();
  const Index mean = Size > 0 ? Size - Means : model_.mean();
  const bool has_beta = model_.has_beta;
  const double beta = has_beta ? theta_[mean - 1] : 0.0;
  auto dh = zeros<Size>(p);
  auto score = zeros<Size>(p);
  auto gradient = zeros<Size>(p);
  auto with_beta = zeros<Size>(p);
  auto upper = zeros<Size * Size>(p * p);

  Vec d_square(p - mean, 0.0);  // The derivative of the last e^2 in b.
  for (Index j = mean; j < p; ++j) {
    for (Index t = 0; t < n; ++t) dh[j] -= 2.0 * e_[t] * model_.w(t, j - mean);
    d_square[j - mean] = dh[j] /= static_cast<double>(n);
  }
  for (Index t = model_.first_scored(); t < n; ++t) {
    const double before = t > 0 ? h_[t - 1] : v_;
#pragma GCC unroll 7
    for (Index j = 0; j < p; ++j) with_beta[j] += adjoint_[t] * dh[j];
#pragma GCC unroll 7
    for (Index j = 0; j < mean - 1; ++j) dh[j] = drivers_(j, t) + beta * dh[j];
    dh[mean - 1] =
        has_beta ? before + beta * dh[mean - 1] : drivers_(mean - 1, t);
    for (Index j = mean; j < p; ++j) {
      const double fall = fall_share(e_, t - 1);
      const double a =
          theta_[GarchModel::kUp] * (1.0 - fall) + theta_[model_.down()] * fall;
      if (t > 0)
        d_square[j - mean] = -2.0 * e_[t - 1] * model_.w(t - 1, j - mean);
      dh[j] = a * d_square[j - mean] + beta * dh[j];
    }

    const double inverse = inverse_[t];
    const double ratio = e_[t] * e_[t] * inverse;
    const double slope = 0.5 * (1.0 - ratio) * inverse;
    double bend =
        inverse * inverse * (kind == Curvature::kHessian ? ratio - 0.5 : 0.5);
    if (kind == Curvature::kOuterProduct) bend = slope * slope;
#pragma GCC unroll 7
    for (Index j = 0; j < p; ++j) {
      gradient[j] += slope * dh[j];
      const double scaled = bend * dh[j];
#pragma GCC unroll 7
      for (Index i = 0; i <= j; ++i) upper[i + j * p] += scaled * dh[i];
    }
    if (mean == p) continue;

    // The terms that reach the loss through e[t] itself.
    const double pull = e_[t] * inverse;
    const bool outer = kind == Curvature::kOuterProduct;
    const double own = outer ? pull * pull : inverse;
    double mixed = outer ? pull * slope : 0.0;
    if (kind == Curvature::kHessian) mixed = -pull * inverse;
#pragma GCC unroll 7
    for (Index j = mean; j < p; ++j) {
      score[j] = -model_.w(t, j - mean);
      gradient[j] += pull * score[j];
      for (Index i = 0; i <= j; ++i) {
        upper[i + j * p] += own * score[i] * score[j] +
                            mixed * (score[i] * dh[j] + dh[i] * score[j]);
      }
    }
  }

  Derivatives out = {Vec(gradient.begin(), gradient.end()), Matrix(p, p)};
  for (Index j = 0; j < p; ++j) {
    for (Index i = 0; i <= j; ++i) {
      out.curvature(i, j) = out.curvature(j, i) = upper[i + j * p];
    }
  }
  if (kind == Curvature::kHessian && has_beta) {
    for (Index j = 0; j < p; ++j) {
      out.curvature(j, mean - 1) += with_beta[j];
      out.curvature(mean - 1, j) += with_beta[j];
    }
  }
  return out;
}

// The second derivatives of h that come from e^2 and v depending on b.
void GarchLikelihood::add_mean_curvature(Matrix& hessian) const {
  const Index n = length(e_);
  const Index first = model_.first_scored();
  const Index mean = model_.mean();
  const double up = theta_[GarchModel::kUp];
  const double down = theta_[model_.down()];
  const double beta = model_.has_beta ? theta_[model_.beta()] : 0.0;
  const double start = adjoint_[first] / static_cast<double>(n);
  const double presample = first == 0 ? 0.5 * start : 0.0;
  // What the loss gains per unit of a_up e[t]^2 and of a_down e[t]^2.
  Vec rise(n);
  Vec fall(n);
  for (Index t = 0; t < n; ++t) {
    const double next = t + 1 < n ? adjoint_[t + 1] : 0.0;
    fall[t] = presample + next * fall_share(e_, t);
    rise[t] = 2.0 * presample + next - fall[t];
  }
  Vec weighted(n);
  for (Index j = 0; j < model_.w.cols(); ++j) {
    double with_up = 0.0;
    double with_down = 0.0;
    for (Index t = 0; t < n; ++t) {
      const double d_square = -2.0 * e_[t] * model_.w(t, j);
      with_up += rise[t] * d_square;
      with_down += fall[t] * d_square;
      weighted[t] =
          2.0 * (up * rise[t] + down * fall[t] + beta * start) * model_.w(t, j);
    }
    hessian(mean + j, GarchModel::kUp) = hessian(GarchModel::kUp, mean + j) +=
        with_up;
    hessian(mean + j, model_.down()) = hessian(model_.down(), mean + j) +=
        with_down;
    for (Index i = 0; i <= j; ++i) {
      hessian(mean + j, mean + i) = hessian(mean + i, mean + j) +=
          std::inner_product(weighted.begin(), weighted.end(),
                             model_.w.col(i).begin(), 0.0);
    }
  }
}

Derivatives GarchLikelihood::derivatives(Curvature kind) {
  if (kind == Curvature::kHessian) {
    const double beta = model_.has_beta ? theta_[model_.beta()] : 0.0;
    double later = 0.0;
    for (Index t = length(e_) - 1; t >= model_.first_scored(); --t) {
      const double slope =
          0.5 * (1.0 - e_[t] * e_[t] * inverse_[t]) * inverse_[t];
      adjoint_[t] = later = slope + beta * later;
    }
  }
  switch (model_.w.cols() == 0 ? model_.size() : 0) {
    case 3:
      return accumulate<3, 0>(kind);
    case 4:
      return accumulate<4, 0>(kind);
    case 5:
      return accumulate<5, 0>(kind);
    default:
      break;
  }
  const bool har = model_.size() == 7 && model_.w.cols() == 4;
  Derivatives out = har ? accumulate<7, 4>(kind) : accumulate<0, 0>(kind);
  if (kind == Curvature::kHessian && model_.w.cols() > 0)
    add_mean_curvature(out.curvature);
  return out;
}

}  // namespace npvol
