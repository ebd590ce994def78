#include "core/models/midas/model.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/stats.h"

namespace npvol {
namespace {

// The tau that each row of lags gives to the next row.
Vec long_run_of(Span terms, Span weights, MatrixView lags) {
  Vec tau(lags.rows(), terms[MidasAt::kM]);
  for (Index k = 0; k < lags.cols(); ++k)
    add_multiple(lags.col(k), terms[MidasAt::kTheta] * weights[k], tau.data());
  for (double& value : tau) value = std::exp(value);
  return tau;
}

// `e` is a shock over the root of its tau.
double next_short_run(Span terms, double g, double e) {
  return midas_omega(terms) + terms[MidasAt::kBeta] * g +
         terms[e < 0.0 ? MidasAt::kDown : MidasAt::kUp] * e * e;
}

// Beyond one step tau stays as it is, and g returns to its mean.
class MidasForecaster : public Forecaster {
 public:
  MidasForecaster(const Rows& window, Vec terms)
      : terms_(std::move(terms)),
        weights_(midas_weights(window.x.cols(), terms_)),
        window_(window) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    advance(rows);
    const double fall = terms_[MidasAt::kCount];
    const double persistence = terms_[MidasAt::kBeta] +
                               (1.0 - fall) * terms_[MidasAt::kUp] +
                               fall * terms_[MidasAt::kDown];
    Forecast out(length(steps), is_beyond() ? Status::kBeyond : Status::kOk);
    double g = g_;
    for (Index k = 0, step = 1; k < length(steps); ++k) {
      for (; step < steps[k]; ++step) g = midas_omega(terms_) + persistence * g;
      out.value[k] = tau_ * g;
    }
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {less(rows.y.from(first), terms_[MidasAt::kMu]), {}};
  }

  void restart() override {
    done_ = 0;
    tau_ = kNaN;
    g_ = 1.0;
  }

  Matrix paths(const Rows& rows, MatrixView shocks) override {
    advance(rows);
    return midas_returns(terms_, g_, Vec(shocks.rows(), tau_), shocks);
  }

  // Also gives the components of the rows that it passes.
  MidasComponents advance(const Rows& rows) {
    const Index count = rows.size() - done_;
    const Vec next = long_run_of(terms_, weights_, rows.x.slice(done_, count));
    MidasComponents passed = {Vec(count, kNaN), Vec(count, kNaN)};
    for (Index k = 0; k < count; ++k, ++done_) {
      if (!std::isnan(tau_)) {
        passed.tau[k] = tau_;
        passed.g[k] = g_;
        const double e = rows.y[done_] - terms_[MidasAt::kMu];
        g_ = next_short_run(terms_, g_, e / std::sqrt(tau_));
      }
      tau_ = next[k];
    }
    return passed;
  }

 private:
  // Whether tau is tenfold outside its range in the window. It is exponential
  // in the covariate, so one wild value can put it there.
  bool is_beyond() {
    if (std::isnan(least_tau_)) {
      const Vec seen =
          long_run_of(terms_, weights_, window_.x.slice(0, window_.size() - 1));
      least_tau_ = least_of(seen);
      greatest_tau_ = greatest_of(seen);
    }
    return tau_ < 0.1 * least_tau_ || tau_ > 10.0 * greatest_tau_;
  }

  Vec terms_;
  Vec weights_;
  Rows window_;
  // The components of the row after the first `done_`.
  Index done_ = 0;
  double tau_ = kNaN;
  double g_ = 1.0;
  double least_tau_ = kNaN;
  double greatest_tau_ = kNaN;
};

}  // namespace

GarchFit Midas::fit(const Rows& window, bool inference,
                    const Runtime& runtime) const {
  Index first = 1;
  while (first < window.size() && std::isnan(window.x(first - 1, 0))) ++first;
  const Span y = window.y.from(first);
  return fit_midas(spec_, y, window.x.slice(first - 1, y.size()), inference,
                   runtime);
}

Estimate Midas::estimate(const Rows& window, const Runtime& runtime) {
  const GarchFit found = fit(window, false, runtime);
  return {found.terms, found.status};
}

std::unique_ptr<Forecaster> Midas::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& /*runtime*/) const {
  return std::make_unique<MidasForecaster>(window, estimate.theta);
}

MidasComponents midas_components(Span terms, const Rows& rows) {
  return MidasForecaster(rows, {terms.begin(), terms.end()}).advance(rows);
}

Matrix midas_returns(Span terms, double g, Span tau, MatrixView shocks) {
  Matrix paths(shocks.rows(), shocks.cols());
  for (Index j = 0; j < shocks.cols(); ++j) {
    double state = g;
    for (Index t = 0; t < shocks.rows(); ++t) {
      const double e = std::sqrt(state) * shocks(t, j);
      paths(t, j) = terms[MidasAt::kMu] + std::sqrt(tau[t]) * e;
      state = next_short_run(terms, state, e);
    }
  }
  return paths;
}

}  // namespace npvol
