#include "core/models/garch/general_likelihood.h"

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// A row's loss is log(sd) + rho(z), with z = e / sd. The state is sd to the
// power `order`, or the log variance if that is zero.
NPVOL_CLONES void chain_rows(int order, Index first, Span inverse_sd, Span z,
                             const ErrorSlopes& errors, RowSlopes& loss,
                             double* per_state) {
  for (Index t = first; t < z.size(); t += kLanes) {
    const Index left = z.size() - t;
    Pack r = {};
    Pack x = {};
    Pack one = {};
    Pack two = {};
    load(r, inverse_sd.begin() + t, left, 0.0);
    load(x, z.begin() + t, left, 0.0);
    load(one, &errors.z[t], left, 0.0);
    load(two, &errors.zz[t], left, 0.0);
    const Pack chain = order == 2 ? 0.5 * r * r : order == 1 ? r : Pack{} + 0.5;
    const Pack in_log = 1.0 - x * one;
    const Pack bend = one + x * two;
    store(&loss.e[t], one * r, left);
    store(&loss.ee[t], two * r * r, left);
    store(&loss.s[t], in_log * chain, left);
    store(&loss.es[t], -r * bend * chain, left);
    store(&loss.ss[t],
          chain * chain * (x * bend - static_cast<double>(order) * in_log),
          left);
    store(per_state + t, -x * chain, left);
  }
}

}  // namespace

GeneralLikelihood::GeneralLikelihood(const GarchEquations& equations, Span y,
                                     MatrixView x, double start_variance)
    : equations_(equations),
      signals_(equations.start(start_variance)
                   .next(y.size() - equations.first_row())),
      first_(x.cols() > 0 ? 1 - equations.first_row() : 0),
      sensitivity_(equations, rows()),
      inverse_sd_(rows()),
      z_(rows()),
      logs_(z_),
      per_state_(z_),
      errors_(rows(), shape_count(equations.spec().errors)),
      row_loss_{z_, z_, z_, z_, z_} {
  signals_.load(y, x, equations.first_row(), 0.0);
}

double GeneralLikelihood::loss(const Vec& theta) {
  if (theta == theta_) return loss_;
  const GarchSpec& spec = equations_.spec();
  const GarchLayout& at = equations_.at();
  const bool same_mean = !theta_.empty() && std::equal(theta.begin() + at.mu,
                                                       theta.begin() + at.shape,
                                                       theta_.begin() + at.mu);
  theta_ = theta;
  equations_.filter(theta, signals_, equations_.starts_fixed(), same_mean);
  const Span states = signals_.lagged(Signal::kState);
  if (!(std::isfinite(mean(states)) &&
        least_of(states) > spec.state_of(1e-100) &&
        greatest_of(states) < spec.state_of(1e100)))
    return loss_ = kInf;
  Vec& minus_log_sd = inverse_sd_;
  minus_log_sd.assign(states.begin(), states.end());
  if (!spec.is(GarchType::kEgarch)) log_in_place(minus_log_sd.data(), rows());
  write_scaled(minus_log_sd, 0.0, spec.is(GarchType::kTgarch) ? -1.0 : -0.5,
               minus_log_sd.data());
  loss_ =
      -mean(Span(minus_log_sd).from(first_)) * static_cast<double>(scored());
  exp_in_place(inverse_sd_.data(), rows());
  multiply_each(inverse_sd_, signals_.lagged(Signal::kShock), z_.data());
  if (!(dot(z_, z_) < 1e200)) return loss_ = kInf;
  return loss_ += law().loss(Span(z_).from(first_), logs_.data() + first_);
}

void GeneralLikelihood::differentiate_rows() {
  const GarchSpec& spec = equations_.spec();
  law().differentiate(z_, logs_, first_, errors_);
  // The Hessian adds to these on every row, scored or not.
  row_loss_.ee[0] = row_loss_.es[0] = row_loss_.ss[0] = 0.0;
  const int order =
      spec.in_variance() ? 2 : static_cast<int>(spec.is(GarchType::kTgarch));
  chain_rows(order, first_, inverse_sd_, z_, errors_, row_loss_,
             per_state_.data());
  sensitivity_.run_forward(theta_, signals_, inverse_sd_);
}

Matrix GeneralLikelihood::scores() const {
  const GarchLayout& at = equations_.at();
  Matrix out(rows(), at.size);
  for (Index j = 0; j < at.shape; ++j) {
    multiply_each(row_loss_.s, sensitivity_.slope(Signal::kState, j),
                  &out(0, j));
    const Span shock = sensitivity_.slope(Signal::kShock, j);
    for (Index t = 0; t < shock.size(); ++t)
      out(t, j) += row_loss_.e[t] * shock[t];
  }
  for (Index j = at.shape; j < at.size; ++j)
    add_multiple(errors_.shape.col(j - at.shape), 1.0, &out(0, j));
  return out;
}

Derivatives GeneralLikelihood::derivatives(Curvature kind) {
  differentiate_rows();
  const GarchLayout& at = equations_.at();
  // The sum over the rows of slopes in the state and the shock, chained to a
  // parameter.
  const auto chained_sum = [&](Span in_state, Span in_shock, Index j) {
    return dot(sensitivity_.slope(Signal::kState, j), in_state) +
           dot(sensitivity_.slope(Signal::kShock, j), in_shock);
  };
  Vec gradient(at.size);
  for (Index j = 0; j < at.size; ++j) {
    gradient[j] = j < at.shape ? chained_sum(row_loss_.s, row_loss_.e, j)
                               : mean(errors_.shape.col(j - at.shape)) *
                                     static_cast<double>(rows());
  }
  if (kind != Curvature::kHessian) return {gradient, cross_products(scores())};
  // The Hessian is this plus its transpose.
  Matrix half(at.size, at.size);
  sensitivity_.add_hessian(theta_, row_loss_, half);
  for (Index k = at.shape; k < at.size; ++k) {
    const Span mixed = errors_.mixed.col(k - at.shape);
    multiply_each(mixed, per_state_, row_loss_.ss.data());
    multiply_each(mixed, inverse_sd_, row_loss_.ee.data());
    for (Index j = 0; j < at.size; ++j) {
      half(k, j) = j < at.shape
                       ? chained_sum(row_loss_.ss, row_loss_.ee, j)
                       : 0.5 * errors_.shape_second[k - at.shape][j - at.shape];
    }
  }
  Derivatives out = {gradient, half};
  for (Index j = 0; j < at.size; ++j) {
    for (Index i = 0; i < at.size; ++i) out.curvature(i, j) += half(j, i);
  }
  return out;
}

}  // namespace npvol
