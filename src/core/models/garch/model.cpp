#include "core/models/garch/model.h"

#include <algorithm>
#include <cmath>

#include "core/base/qlike.h"
#include "core/base/stats.h"
#include "core/models/garch/general_fit.h"
#include "core/models/garch/state_forecast.h"
#include "core/window/covariates.h"

namespace npvol {
namespace {

// A realized measure is positive. The variance foretells it better than its
// mean does, and about as well as its own last value; that is not so of noise,
// or of an implied volatility, a rate or a volume.
bool measures_variance(Span x, Span variance, double multiple) {
  Vec target(x.begin() + 1, x.end());
  Vec by_variance(target.size());
  Vec by_line(target.size());
  const CovariateLine line(x);
  Index zeros = 0;
  for (Index t = 0; t < length(target); ++t) {
    if (target[t] < 0.0) return false;
    by_variance[t] = multiple * variance[t + 1];
    by_line[t] = line.next(x[t]);
    if (target[t] == 0.0) ++zeros;
    if (target[t] == 0.0 || !(by_line[t] > 0.0)) target[t] = kNaN;
  }
  const double best = quasi_likelihood_loss(target, target);
  const auto qlike = [&](Span guess) {
    return quasi_likelihood_loss(target, guess) - best;
  };
  return 10 * zeros < x.size() &&
         qlike(by_variance) <
             std::min(2.0 * qlike(by_line), qlike(Vec(target.size(), mean(x))));
}

// One huge return can buy its likelihood with an explosive recursion.
bool explodes(Span terms) {
  const auto recursion = GarchRecursion::from_terms(terms);
  return recursion.persistence() > 1.05 || recursion.alpha > 1.0 ||
         recursion.alpha + recursion.gamma > 1.0;
}

// Held within five times their mean size, about four standard deviations.
Vec winsorised(Span values, double centre) {
  Vec out = less(values, centre);
  const double most = 5.0 * sum_of(out, [](double v) { return std::abs(v); }) /
                      static_cast<double>(out.size());
  for (double& value : out) value = centre + std::clamp(value, -most, most);
  return out;
}

class GarchForecaster : public Forecaster {
 public:
  GarchForecaster(const GarchSpec& spec, const Rows& window, Vec theta)
      : spec_(spec),
        window_(window),
        theta_(std::move(theta)),
        recursion_(GarchRecursion::from_terms(Span(theta_).from(1))) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    if (done_ == 0) variance_ = recursion_.first_variance();
    // A block at a time, since only the last variance is needed.
    while (done_ < rows.size()) {
      const Index count = std::min<Index>(rows.size() - done_, 512);
      Vec errors = less(rows.y.slice(done_, count), theta_[0]);
      const MatrixView x = rows.x.slice(done_, count);
      variance_ = recursion_.filter(std::move(errors), x, variance_).back();
      done_ += count;
    }
    const Vec variances = path(rows, steps.back());
    Forecast out(length(steps));
    for (Index k = 0; k < length(steps); ++k)
      out.value[k] = variances[steps[k] - 1];
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    return {less(rows.y.from(first), theta_[0]), {}};
  }
  void restart() override { done_ = 0; }

 private:
  Vec path(const Rows& rows, Index steps) {
    Vec path(steps, variance_);
    if (steps == 1) return path;
    if (lines_.empty()) {
      lines_ = covariate_lines(window_.x);
      multiples_ = variance_multiples(window_, theta_, spec_.carry);
    }
    Vec x = Matrix(rows.x.slice(rows.size() - 1, 1)).values();
    for (Index k = 0; k + 1 < steps; ++k) {
      double level = recursion_.omega;
      for (Index j = 0; j < length(x); ++j) {
        const Index source = k - static_cast<Index>(rows.shift[j]);
        double value = known_value(rows, k, j);
        if (std::isnan(value) && source >= 0 && source <= k)
          value = multiples_[j] * path[source];
        if (std::isnan(value)) {
          value = lines_[j].next(x[j]);
          if (spec_.positive) value = std::max(value, 0.0);
        }
        x[j] = value;
        level += recursion_.pi[j] * value;
      }
      path[k + 1] = level + recursion_.persistence() * path[k];
    }
    return path;
  }

  GarchSpec spec_;
  Rows window_;
  Vec theta_;
  GarchRecursion recursion_;
  std::vector<CovariateLine> lines_;
  Vec multiples_;
  Index done_ = 0;  // The rows that variance_ follows.
  double variance_ = kNaN;
};

}  // namespace

Estimate Garch::estimate(const Rows& window, bool inference,
                         const Runtime& runtime) {
  const bool estimated = spec_.mean == GarchMean::kEstimate;
  const double centre = spec_.mean == GarchMean::kSample ? mean(window.y) : 0.0;
  const Vec e = less(window.y, centre);
  const Matrix ones(window.size(), estimated ? 1 : 0, 1.0);
  const GarchModel model = {e, ones, window.x, spec_.asymmetric,
                            spec_.has_beta};
  fit_ = spec_.type == GarchType::kGarch && !spec_.student
             ? fit_garch(model, spec_.positive, fit_.warm, inference, runtime)
             : fit_general(model, spec_.type, spec_.student, spec_.positive,
                           fit_.warm, inference, runtime);
  Estimate out = {fit_.terms, fit_.status};
  out.theta.insert(out.theta.begin(),
                   estimated ? fit_.coefficients[model.mean()] : centre);
  if (spec_.stabilise && explodes(fit_.terms)) {
    const Vec y = winsorised(window.y, out.theta[0]);
    Rows calmer = window;
    calmer.y = y;
    GarchSpec plain = spec_;
    plain.stabilise = false;
    out = Garch(plain).estimate(calmer, runtime);
    out.status = first_fault(out.status, Status::kStabilised);
  }
  return out;
}

std::unique_ptr<Forecaster> Garch::forecaster(
    const Rows& window, const Estimate& estimate,
    const Runtime& /*runtime*/) const {
  if (spec_.type != GarchType::kGarch)
    return state_forecaster(spec_, window, estimate.theta);
  return std::make_unique<GarchForecaster>(spec_, window, estimate.theta);
}

Vec variance_multiples(const Rows& window, Span theta, Carry carry) {
  Vec multiples(window.x.cols(), kNaN);
  if (multiples.empty() || carry == Carry::kAutoregression) return multiples;
  const Index n = window.size();
  const auto recursion = GarchRecursion::from_terms(theta.from(1));
  const Vec variance = recursion.filter(less(window.y, theta[0]), window.x,
                                        recursion.first_variance());
  for (Index j = 0; j < window.x.cols(); ++j) {
    const auto shift = static_cast<Index>(window.shift[j]);
    if (shift < 0 || shift > n - 3) continue;
    // The first row has no lag, and so no fitted variance.
    const double multiple =
        mean(window.x.col(j)) / mean(Span(variance).slice(1, n - 1));
    if (carry == Carry::kVariance ||
        measures_variance(window.x.col(j).from(shift), variance, multiple))
      multiples[j] = multiple;
  }
  return multiples;
}

}  // namespace npvol
