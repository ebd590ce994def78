#include "core/models/realgarch/model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

using Layout = RealizedLayout;

Vec logs_of(Span values) {
  Vec logs(values.begin(), values.end());
  log_in_place(logs.data(), length(logs));
  return logs;
}

// The parameters after `by_g` is added to every log variance, and `by_l` to
// every log measure.
Vec moved(Layout layout, Vec theta, double by_g, double by_l) {
  const double gammas = std::accumulate(theta.begin() + Layout::kGamma,
                                        theta.begin() + layout.xi(), 0.0);
  theta[Layout::kStart] += by_g;
  theta[Layout::kOmega] += (1.0 - theta[Layout::kBeta]) * by_g - gammas * by_l;
  theta[layout.xi()] += by_l - theta[layout.phi()] * by_g;
  return theta;
}

// A window with returns of unit variance and a log measure of mean zero.
struct Scaled {
  Scaled(Layout layout, const Rows& window, double centre)
      : Scaled(layout, less(window.y, centre), logs_of(window.x.col(0))) {}
  Scaled(Layout layout, Vec errors, const Vec& logs)
      : by_g(std::log(mean_square(errors))),
        by_l(mean(logs)),
        spread(mean_square(logs, by_l)),
        likelihood(layout, times(std::move(errors), std::exp(-0.5 * by_g)),
                   less(logs, by_l)) {}

  double by_g;
  double by_l;
  double spread;
  RealizedLikelihood likelihood;
};

Vec cold_start(Layout layout, double spread) {
  Vec theta(layout.size(), 0.0);
  theta[Layout::kBeta] = 0.6;
  theta[Layout::kGamma] = 0.3;
  theta[layout.phi()] = 1.0;
  theta[layout.noise()] = std::log(0.5 * spread);
  return theta;
}

// The mean of exp(a v) over some values v. Where no a v is far from zero, the
// series in their moments has it to rounding.
class MeanExponential {
 public:
  explicit MeanExponential(Vec values) : values_(std::move(values)) {
    for (const double v : values_) largest_ = std::max(largest_, std::abs(v));
    const auto count = static_cast<double>(values_.size());
    Vec lower(values_.size(), 1.0);
    Vec higher = values_;
    for (Index k = 0; k < kTerms; k += 2) {
      moments_[k] = dot(lower, lower) / count;
      moments_[k + 1] = dot(lower, higher) / count;
      lower.swap(higher);
      multiply_each(lower, values_, higher.data());
    }
  }

  double operator()(double a) const {
    if (std::abs(a) * largest_ < 1.5) {
      double sum = 0.0;
      for (Index k = kTerms - 1; k >= 0; --k)
        sum = moments_[k] + sum * a / static_cast<double>(k + 1);
      return sum;
    }
    Vec factors = values_;
    for (double& factor : factors) factor = std::min(a * factor, 700.0);
    exp_in_place(factors.data(), length(factors));
    return mean(factors);
  }

 private:
  static constexpr Index kTerms = 18;

  Vec values_;
  double largest_ = 0.0;
  std::array<double, kTerms> moments_ = {};
};

class RealizedForecaster : public Forecaster {
 public:
  RealizedForecaster(Layout layout, const Rows& window, Vec theta)
      : layout_(layout), window_(window), theta_(std::move(theta)) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const Index done = length(l_);
    const Vec fresh = logs_of(rows.x.col(0).from(done));
    l_.insert(l_.end(), fresh.begin(), fresh.end());
    for (Index t = done + (done > 0 ? 1 : 0); t <= rows.size(); ++t)
      g_ = layout_.next(theta_, g_, l_.data(), t);
    const Index last = steps.back();
    if (last > 1 && length(correction_) < last) correct(last);
    const Vec path = carried(g_, {l_.end() - layout_.lags, l_.end()}, last);
    Forecast out(length(steps));
    for (Index k = 0; k < length(steps); ++k) {
      out.value[k] = std::exp(path[steps[k] - 1] +
                              (steps[k] > 1 ? correction_[steps[k] - 1] : 0.0));
      if (steps[k] > 1 && !(persistence() < 1.0))
        out.status[k] = Status::kExplosive;
      if (is_beyond_window(out.value[k]))
        out.status[k] = first_fault(out.status[k], Status::kBeyond);
    }
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {less(rows.y.from(first), theta_.back()), {}};
  }
  void restart() override { l_.clear(); }

 private:
  // Over ten times every square. One wild measure can raise the later steps so.
  bool is_beyond_window(double variance) const {
    const double size = std::sqrt(0.1 * variance);
    return std::all_of(window_.y.begin(), window_.y.end(), [&](double y) {
      return std::abs(y - theta_.back()) < size;
    });
  }

  double persistence() const {
    return theta_[Layout::kBeta] +
           theta_[layout_.phi()] *
               std::accumulate(theta_.begin() + Layout::kGamma,
                               theta_.begin() + layout_.xi(), 0.0);
  }

  // The log variances from `g` on, with the last log measures in `logs`, when
  // the first measure to come departs from its line by `surprise` and no other
  // does.
  Vec carried(double g, Vec logs, Index steps, double surprise = 0.0) const {
    Vec path = {g};
    path.reserve(steps);
    logs.reserve(logs.size() + steps);
    for (Index k = 1; k < steps; ++k) {
      logs.push_back(theta_[layout_.xi()] +
                     theta_[layout_.phi()] * path.back() +
                     (k == 1 ? surprise : 0.0));
      path.push_back(
          layout_.next(theta_, path.back(), logs.data(), length(logs)));
    }
    return path;
  }

  // The log of the mean factor by which the surprises to come raise each step,
  // taking them to be like those of the window.
  void correct(Index steps) {
    const Vec logs = logs_of(window_.x.col(0));
    Vec surprises(logs.size());
    double g = 0.0;
    for (Index t = 0; t < length(logs); ++t) {
      g = layout_.next(theta_, g, logs.data(), t);
      surprises[t] = logs[t] - theta_[layout_.xi()] - theta_[layout_.phi()] * g;
    }
    const Vec none(layout_.lags, 0.0);
    const Vec base = carried(0.0, none, steps);
    const Vec pushed = carried(0.0, none, steps, 1.0);
    correction_.assign(steps, 0.0);
    const MeanExponential mean_factor(std::move(surprises));
    for (Index k = 1; k < steps; ++k) {
      correction_[k] = correction_[k - 1];
      const double effect = pushed[k] - base[k];
      if (std::abs(effect) > 1e-12)
        correction_[k] += std::log(mean_factor(effect));
    }
  }

  Layout layout_;
  Rows window_;
  Vec theta_;
  Vec l_;
  double g_ = 0.0;  // Of the row after those of l_.
  Vec correction_;
};

}  // namespace

Estimate RealizedGarch::estimate(const Rows& window, const Runtime& runtime) {
  const Layout layout = spec_.layout;
  const double centre = spec_.demean ? mean(window.y) : 0.0;
  Scaled scaled(layout, window, centre);
  Bounds bounds = {Vec(layout.size(), -kInf), Vec(layout.size(), kInf)};
  for (const auto& [j, limit] : {std::pair{Layout::kStart, 10.0},
                                 {Layout::kBeta, 0.9999},
                                 {layout.noise(), 20.0}}) {
    bounds.lower[j] = -limit;
    bounds.upper[j] = limit;
  }
  Descent best;
  if (!warm_.empty()) {
    // The first row is new, and its variance is nearer its measure than the
    // last first row's.
    warm_[Layout::kStart] =
        (std::log(window.x(0, 0)) - scaled.by_l - warm_[layout.xi()]) /
        std::max(warm_[layout.phi()], 0.5);
    best = descend(scaled.likelihood, bounds, warm_, runtime);
  }
  if (!best.converged) {
    best = descend(scaled.likelihood, bounds, cold_start(layout, scaled.spread),
                   runtime);
  }
  if (!std::isfinite(best.loss))
    return {Vec(size(window), kNaN), Status::kSingular};
  warm_ = best.converged ? best.theta : Vec();
  Estimate out = {moved(layout, best.theta, scaled.by_g, scaled.by_l),
                  best.converged ? Status::kOk : Status::kNotConverged};
  out.theta.push_back(centre);
  return out;
}

RealizedInference RealizedGarch::infer(const Rows& window, Span theta) const {
  const Layout layout = spec_.layout;
  const Index p = layout.size();
  Scaled scaled(layout, window, theta[p]);
  RealizedLikelihood& likelihood = scaled.likelihood;
  likelihood.loss(moved(layout, {theta.begin(), theta.begin() + p},
                        -scaled.by_g, -scaled.by_l));
  RealizedInference out;
  out.log_variance = less(likelihood.log_variance(), -scaled.by_g);
  out.noise = likelihood.noise();
  // The move back to the data's units is linear.
  Matrix change(p, p);
  const Vec origin = moved(layout, Vec(p, 0.0), scaled.by_g, scaled.by_l);
  for (Index j = 0; j < p; ++j) {
    Vec unit(p, 0.0);
    unit[j] = 1.0;
    unit = moved(layout, unit, scaled.by_g, scaled.by_l);
    for (Index i = 0; i < p; ++i) change(i, j) = unit[i] - origin[i];
  }
  // The start rests on a row or two, so the others' errors take it as given.
  std::vector<bool> held(p, false);
  held[Layout::kStart] = true;
  const Matrix outer =
      likelihood.derivatives(Curvature::kOuterProduct).curvature;
  const Matrix inverse =
      invert_free(likelihood.derivatives(Curvature::kHessian).curvature, held);
  const Matrix by_scores = invert_free(outer, held);
  if (by_scores.rows() > 0) out.outer = sandwich(change, by_scores);
  if (inverse.rows() > 0) {
    out.hessian = sandwich(change, inverse);
    out.sandwich = sandwich(change, sandwich(inverse, outer));
  }
  return out;
}

std::unique_ptr<Forecaster> RealizedGarch::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& /*runtime*/) const {
  return std::make_unique<RealizedForecaster>(spec_.layout, window,
                                              estimate.theta);
}

Vec simulate_realized(RealizedLayout layout, Span theta, Span shocks,
                      Span noise) {
  const double sd = std::exp(0.5 * theta[layout.noise()]);
  Vec logs(shocks.size());
  Vec returns(shocks.size());
  double g = 0.0;
  for (Index t = 0; t < shocks.size(); ++t) {
    g = layout.next(theta, g, logs.data(), t);
    returns[t] = std::exp(0.5 * g) * shocks[t];
    logs[t] = layout.measured(theta, g, shocks[t]) + sd * noise[t];
  }
  return returns;
}

}  // namespace npvol
