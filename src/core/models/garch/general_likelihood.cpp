#include "core/models/garch/general_likelihood.h"

#include <algorithm>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/models/garch/student.h"

namespace npvol {
namespace {

constexpr double kHalfLogTwoPi = 0.9189385332046727;

// A row's loss is differentiated in its state S, the mean M, and the degrees of
// freedom D.
enum Partial : unsigned char {
  kS,
  kSS,
  kM,
  kMM,
  kSM,
  kD,
  kDD,
  kSD,
  kMD,
  kCount
};

double sign_of(double value) { return value < 0.0 ? -1.0 : 1.0; }

double first_variance(GarchType type, Span y) {
  if (type != GarchType::kTgarch) return mean_square(y);
  const double size = sum_of(y, [](double v) { return std::abs(v); }) /
                      static_cast<double>(y.size());
  return size * size;
}

}  // namespace

GeneralLikelihood::GeneralLikelihood(const GarchModel& model, GarchType type,
                                     bool student)
    : model_(model),
      type_(type),
      student_(student),
      start_(first_variance(type, model.y)),
      e_(rows()),
      s_(e_),
      h_(e_),
      inverse_(e_),
      shock_(e_),
      logs_(e_),
      carry_(e_),
      room_(e_),
      density_(rows(), kCount),
      slopes_(rows(), size()) {}

void GeneralLikelihood::filter() {
  const double mu = model_.w.cols() > 0 ? theta_[model_.mean()] : 0.0;
  const double up = theta_[GarchModel::kUp];
  const double down = theta_[model_.down()];
  const double b = beta();
  std::fill(room_.begin(), room_.end(), theta_[0]);
  for (Index j = 0; j < model_.x.cols(); ++j)
    add_multiple(model_.x.col(j), theta_[model_.pi() + j], room_.data());
  double state = has_presample() ? theta_[0] + (0.5 * (up + down) + b) * start_
                                 : state_of(type_, start_);
  const double gamma = model_.asymmetric ? down : 0.0;
  for (Index t = 0; t < rows(); ++t) {
    const double e = shock_[t] = e_[t] = model_.y[t] - mu;
    s_[t] = state;
    if (is(GarchType::kEgarch)) {
      const double factor = std::exp(-0.5 * state);
      const double news = (up * std::abs(e) + gamma * e) * factor;
      shock_[t] *= factor;
      h_[t] = 1.0 / (factor * factor);
      carry_[t] = b - 0.5 * news;
      state = room_[t] + b * state + news;
    } else {
      const double size = is(GarchType::kGarch) ? e * e : std::abs(e);
      h_[t] = is(GarchType::kGarch) ? state : state * std::abs(state);
      carry_[t] = b;
      state = (room_[t] + (e < 0.0 ? down : up) * size) + b * state;
    }
  }
}

double GeneralLikelihood::loss(const Vec& theta) {
  if (theta == theta_) return loss_;
  theta_ = theta;
  filter();
  const auto usable = [](double h) { return h > 1e-100 && h < 1e100; };
  if (!std::all_of(h_.begin(), h_.end(), usable)) return loss_ = kInf;
  const Index first = model_.first_scored();
  const auto total = [&](const Vec& values) {
    return sum_of(Span(values).from(first), [](double v) { return v; });
  };
  const auto count = static_cast<double>(rows() - first);
  room_ = h_;
  log_in_place(room_.data(), rows());
  for (Index t = 0; t < rows(); ++t) {
    inverse_[t] = 1.0 / h_[t];
    logs_[t] = e_[t] * e_[t] * inverse_[t];
  }
  if (!student_)
    return loss_ = 0.5 * (total(room_) + total(logs_)) + count * kHalfLogTwoPi;
  const double degrees = 1.0 / theta.back();
  const double share = 1.0 / (degrees - 2.0);
  for (double& value : logs_) value = 1.0 + value * share;
  log_in_place(logs_.data(), rows());
  return loss_ = 0.5 * (total(room_) + (degrees + 1.0) * total(logs_)) -
                 count * student_log_peak(degrees).value;
}

// The loss is log(h) / 2 + rho(q), with q = e^2 / h. `weight` is twice the
// slope of rho, and `second` is q times its second derivative.
void GeneralLikelihood::differentiate_density() {
  const double degrees = student_ ? 1.0 / theta_.back() : 4.0;
  const double per_k = 1.0 / (degrees - 2.0);
  const Expansion peak = student_log_peak(degrees);
  const double power = is(GarchType::kTgarch) ? 2.0 : 1.0;
  const bool logged = is(GarchType::kEgarch);
  for (Index t = model_.first_scored(); t < rows(); ++t) {
    const double pull = e_[t] * inverse_[t];
    const double q = e_[t] * pull;
    const double damping = student_ ? 1.0 / (degrees - 2.0 + q) : 0.0;
    const double weight = student_ ? (degrees + 1.0) * damping : 1.0;
    const double second = -0.5 * weight * damping * q;
    // The slope of log(h) in the state.
    const double chain =
        logged ? 1.0 : inverse_[t] * (power == 2.0 ? 2.0 * s_[t] : 1.0);
    const double in_log = 0.5 - 0.5 * weight * q;
    density_(t, kS) = in_log * chain;
    density_(t, kSS) =
        chain * chain *
        (q * (0.5 * weight + second) - (logged ? 0.0 : in_log / power));
    density_(t, kM) = -weight * pull;
    density_(t, kMM) = (weight + 4.0 * second) * inverse_[t];
    density_(t, kSM) = pull * (weight + 2.0 * second) * chain;
    if (!student_) continue;
    const double mixed = 0.5 * (q - 3.0) * damping * damping;
    density_(t, kD) = 0.5 * (logs_[t] - weight * q * per_k) - peak.slope;
    density_(t, kDD) =
        q * per_k * (0.5 * (weight * per_k - damping) - mixed) - peak.second;
    density_(t, kSD) = -q * mixed * chain;
    density_(t, kMD) = -2.0 * pull * mixed;
  }
}

// Each row first gets what the row before adds to it directly.
void GeneralLikelihood::differentiate_states() {
  const Index n = rows();
  const double up = theta_[GarchModel::kUp];
  const double down = theta_[model_.down()];
  const double gamma = model_.asymmetric ? down : 0.0;
  for (Index j = 0; j < model_.size(); ++j) slopes_(0, j) = 0.0;
  if (has_presample()) {
    slopes_(0, 0) = 1.0;
    slopes_(0, GarchModel::kUp) += 0.5 * start_;
    slopes_(0, model_.down()) += 0.5 * start_;
    if (model_.has_beta) slopes_(0, model_.beta()) = start_;
  }
  std::fill_n(&slopes_(1, 0), n - 1, 1.0);
  for (Index j = 0; j < model_.x.cols(); ++j)
    std::copy_n(model_.x.col(j).begin(), n - 1, &slopes_(1, model_.pi() + j));
  if (model_.has_beta)
    std::copy_n(s_.begin(), n - 1, &slopes_(1, model_.beta()));
  for (Index t = 0; t + 1 < n; ++t) {
    const double z = shock_[t];
    const double size = is(GarchType::kGarch) ? z * z : std::abs(z);
    double fall = size * static_cast<double>(z < 0.0);
    double rise = size - fall;
    if (is(GarchType::kEgarch)) fall = z;
    if (is(GarchType::kEgarch) || !model_.asymmetric) rise = size;
    slopes_(t + 1, model_.down()) = fall;
    slopes_(t + 1, GarchModel::kUp) = rise;
  }
  for (Index t = 0; model_.w.cols() > 0 && t + 1 < n; ++t) {
    const double side = sign_of(e_[t]);
    slopes_(t + 1, model_.mean()) =
        is(GarchType::kEgarch)
            ? -(up * side + gamma) * std::sqrt(inverse_[t])
            : -(side < 0.0 ? down : up) *
                  (is(GarchType::kGarch) ? 2.0 * e_[t] : side);
  }
  for (Index t = 0; t + 1 < n; ++t) {
    for (Index j = 0; j < model_.size(); ++j)
      slopes_(t + 1, j) += carry_[t] * slopes_(t, j);
  }
}

Derivatives GeneralLikelihood::outer_product() {
  Matrix scores(rows(), size());
  for (Index j = 0; j < model_.size(); ++j)
    multiply_each(density_.col(kS), slopes_.col(j), &scores(0, j));
  if (model_.w.cols() > 0)
    add_multiple(density_.col(kM), 1.0, &scores(0, model_.mean()));
  if (student_) {
    add_multiple(density_.col(kD), -1.0 / (theta_.back() * theta_.back()),
                 &scores(0, size() - 1));
  }
  Derivatives out = {Vec(size()), cross_products(scores)};
  for (Index j = 0; j < size(); ++j)
    out.gradient[j] = mean(scores.col(j)) * static_cast<double>(rows());
  return out;
}

// The terms from second derivatives of the recursion, each times the loss's
// total slope in the next state. They are added to half of the Hessian.
void GeneralLikelihood::add_news_curvature(Matrix& hessian) {
  const Index n = rows();
  Vec adjoint(n, 0.0);
  for (Index t = n - 1; t > 0; --t)
    adjoint[t - 1] = density_(t, kS) + carry_[t] * adjoint[t];
  const auto with_state = [&](Index k, double factor, Span values) {
    multiply_each(adjoint, values, room_.data());
    for (Index j = 0; j < model_.size(); ++j)
      hessian(k, j) += factor * dot(room_, slopes_.col(j));
  };
  for (Index j = 0; model_.has_beta && j < model_.size(); ++j)
    hessian(model_.beta(), j) += dot(adjoint, slopes_.col(j));
  const bool logged = is(GarchType::kEgarch);
  const double b = beta();
  Vec values(n);
  if (logged) {
    for (Index t = 0; t < n; ++t) {
      density_(t, kSS) += 0.5 * adjoint[t] * (b - carry_[t]);
      values[t] = std::abs(shock_[t]);
    }
    with_state(GarchModel::kUp, -0.5, values);
    if (model_.asymmetric) with_state(model_.down(), -0.5, shock_);
  }
  if (model_.w.cols() == 0) return;
  const Index mu = model_.mean();
  const double gamma = model_.asymmetric ? theta_[model_.down()] : 0.0;
  for (Index t = 0; t < n; ++t) {
    const double side = sign_of(e_[t]);
    const Index a = side < 0.0 ? model_.down() : GarchModel::kUp;
    if (logged) {
      const double factor = std::sqrt(inverse_[t]);
      values[t] = (theta_[GarchModel::kUp] * side + gamma) * factor;
      hessian(mu, GarchModel::kUp) -= adjoint[t] * side * factor;
      if (model_.asymmetric) hessian(mu, model_.down()) -= adjoint[t] * factor;
    } else if (is(GarchType::kGarch)) {
      hessian(mu, a) -= 2.0 * adjoint[t] * e_[t];
      hessian(mu, mu) += adjoint[t] * theta_[a];
    } else {
      hessian(mu, a) -= adjoint[t] * side;
    }
  }
  if (logged) with_state(mu, 0.5, values);
}

Derivatives GeneralLikelihood::derivatives(Curvature kind) {
  differentiate_density();
  differentiate_states();
  if (kind != Curvature::kHessian) return outer_product();
  const Index p = model_.size();
  const auto total = [&](Partial k) {
    return mean(density_.col(k)) * static_cast<double>(rows());
  };
  // The Hessian is this plus its transpose.
  Matrix half(size(), size());
  Vec gradient(size(), 0.0);
  add_news_curvature(half);
  const bool centred = model_.w.cols() > 0;
  const double chain = student_ ? -1.0 / (theta_.back() * theta_.back()) : 0.0;
  for (Index j = 0; j < p; ++j) {
    gradient[j] = dot(density_.col(kS), slopes_.col(j));
    multiply_each(density_.col(kSS), slopes_.col(j), room_.data());
    for (Index i = 0; i <= j; ++i)
      half(i, j) += (i == j ? 0.5 : 1.0) * dot(room_, slopes_.col(i));
    if (centred)
      half(model_.mean(), j) += dot(density_.col(kSM), slopes_.col(j));
    if (student_) half(p, j) += chain * dot(density_.col(kSD), slopes_.col(j));
  }
  if (centred) {
    gradient[model_.mean()] += total(kM);
    half(model_.mean(), model_.mean()) += 0.5 * total(kMM);
  }
  if (student_) {
    gradient[p] = chain * total(kD);
    half(p, p) = 0.5 * chain * chain * total(kDD) - gradient[p] / theta_.back();
    if (centred) half(p, model_.mean()) += chain * total(kMD);
  }
  Derivatives out = {gradient, half};
  for (Index j = 0; j < size(); ++j) {
    for (Index i = 0; i < size(); ++i) out.curvature(i, j) += half(j, i);
  }
  return out;
}

}  // namespace npvol
