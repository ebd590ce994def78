#include "core/models/garch/state_forecast.h"

#include <algorithm>

#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/models/garch/student.h"
#include "core/window/covariates.h"

namespace npvol {
namespace {

double covariate_sum(const GarchRecursion& terms, MatrixView x, Index t) {
  double sum = 0.0;
  for (Index j = 0; j < x.cols(); ++j) sum += terms.pi[j] * x(t, j);
  return sum;
}

// The mean of exp(a z) over a standard normal's upper half.
double half_normal_mean(double a) {
  return 0.5 * std::exp(0.5 * a * a) * std::erfc(-a / std::sqrt(2.0));
}

class StateForecaster : public Forecaster {
 public:
  StateForecaster(const GarchSpec& spec, const Rows& window, Span theta)
      : spec_(spec),
        window_(window),
        centre_(theta[0]),
        terms_(GarchRecursion::from_terms(theta.from(1))) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    if (done_ == 0) state_ = state_of(spec_.type, terms_.start_variance);
    for (; done_ < rows.size(); ++done_) state_ = advance(state_, rows, done_);
    Vec path = {variance_from(spec_.type, state_)};
    if (steps.back() > 1) {
      if (spec_.student && shocks_.empty()) find_shocks();
      const Vec levels = later_levels(rows, steps.back() - 1);
      if (spec_.type == GarchType::kTgarch) {
        extend_tgarch(levels, path);
      } else {
        extend_egarch(levels, path);
      }
    }
    Forecast out(length(steps));
    for (Index k = 0; k < length(steps); ++k) out.value[k] = path[steps[k] - 1];
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {less(rows.y.from(first), centre_), {}};
  }
  void restart() override { done_ = 0; }

 private:
  double advance(double state, const Rows& rows, Index t) const {
    return next_state(spec_.type, terms_, state, rows.y[t] - centre_) +
           covariate_sum(terms_, rows.x, t);
  }

  // Under t errors EGARCH has no finite forecast, so expectations are over the
  // window's standardised residuals.
  void find_shocks() {
    double state = state_of(spec_.type, terms_.start_variance);
    for (Index t = 0; t < window_.size(); ++t) {
      shocks_.push_back((window_.y[t] - centre_) /
                        std::sqrt(variance_from(spec_.type, state)));
      state = advance(state, window_, t);
    }
  }

  // Omega and the covariates' part, for each later step.
  Vec later_levels(const Rows& rows, Index count) const {
    Matrix x = carry_forward(covariate_lines(window_.x), rows, count);
    Vec levels(count);
    for (Index k = 0; k < count; ++k) {
      for (Index j = 0; j < x.cols(); ++j) {
        if (spec_.positive && spec_.type == GarchType::kTgarch)
          x(k, j) = std::max(x(k, j), 0.0);
      }
      levels[k] = terms_.omega + covariate_sum(terms_, x, k);
    }
    return levels;
  }

  // The first two moments of the standard deviation follow each other.
  void extend_tgarch(const Vec& levels, Vec& path) const {
    const double fall = terms_.alpha + terms_.gamma;
    double news = 0.5 * (terms_.alpha + fall) * student_mean_size(kInf).value;
    double square = 0.5 * (terms_.alpha * terms_.alpha + fall * fall);
    if (spec_.student) {
      Vec values = shocks_;
      for (double& z : values) z *= z < 0.0 ? -fall : terms_.alpha;
      news = mean(values);
      square = mean_square(values);
    }
    const double growth = terms_.beta + news;
    square += terms_.beta * (terms_.beta + 2.0 * news);
    double sd = state_;
    for (const double level : levels) {
      path.push_back(level * (level + 2.0 * growth * sd) +
                     square * path.back());
      sd = level + growth * sd;
    }
  }

  // The log of the mean of exp(weight times the news).
  double log_mean_news(double weight) const {
    const double alpha = weight * terms_.alpha;
    const double gamma = weight * terms_.gamma;
    if (!spec_.student) {
      return std::log(half_normal_mean(alpha + gamma) +
                      half_normal_mean(alpha - gamma));
    }
    Vec values = shocks_;
    for (double& z : values)
      z = std::min(alpha * std::abs(z) + gamma * z, 700.0);
    exp_in_place(values.data(), length(values));
    return std::log(mean(values));
  }

  void extend_egarch(const Vec& levels, Vec& path) {
    double state = state_;
    for (Index k = 0; k < length(levels); ++k) {
      if (k == length(news_)) {
        news_.push_back(
            (k == 0 ? 0.0 : news_.back()) +
            log_mean_news(std::pow(terms_.beta, static_cast<double>(k))));
      }
      state = levels[k] + terms_.beta * state;
      path.push_back(std::exp(state + news_[k]));
    }
  }

  GarchSpec spec_;
  Rows window_;
  double centre_;
  GarchRecursion terms_;
  Vec shocks_;
  Vec news_;        // Running sums of log_mean_news().
  Index done_ = 0;  // The rows that state_ follows.
  double state_ = kNaN;
};

}  // namespace

std::unique_ptr<Forecaster> state_forecaster(const GarchSpec& spec,
                                             const Rows& window, Span theta) {
  return std::make_unique<StateForecaster>(spec, window, theta);
}

Vec simulate_states(GarchType type, const GarchRecursion& terms, Span shocks,
                    MatrixView x) {
  Vec path(shocks.size());
  double state = state_of(type, terms.start_variance);
  for (Index t = 0; t < shocks.size(); ++t) {
    path[t] = std::sqrt(variance_from(type, state)) * shocks[t];
    state =
        next_state(type, terms, state, path[t]) + covariate_sum(terms, x, t);
  }
  return path;
}

}  // namespace npvol
