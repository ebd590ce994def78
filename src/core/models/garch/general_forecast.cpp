#include "core/models/garch/general_forecast.h"

#include <numeric>
#include <optional>

#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/models/garch/carry.h"
#include "core/models/garch/general_fit.h"

namespace npvol {
namespace {

using News = std::array<double, 2>;

// The mean of exp(a z) over a standard normal's upper half.
double half_normal_mean(double a) {
  return 0.5 * std::exp(0.5 * a * a) * std::erfc(-a / std::sqrt(2.0));
}

// The weights without the last ones that no longer differ from `limit`.
Span unsettled(Span weights, double limit) {
  const double least = 1e-17 * greatest_of(weights);
  Index count = weights.size();
  while (count > 0 && std::abs(weights[count - 1] - limit) <= least) --count;
  return weights.slice(0, count);
}

// The sum over j of weights[j] values[k - j].
double weighted_back(Span weights, Span values, Index k) {
  double sum = 0.0;
  for (Index j = 0; j <= k && j < weights.size(); ++j)
    sum += weights[j] * values[k - j];
  return sum;
}

class GeneralForecaster : public Forecaster {
 public:
  GeneralForecaster(const GarchSpec& spec, const Rows& window, Span theta)
      : spec_(spec),
        window_(window),
        model_(spec, window.x.cols(), theta),
        last_(model_.start),
        done_(model_.equations.first_row()) {}

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    const Expected ahead = expect(rows, steps.back());
    Forecast out(length(steps));
    for (Index k = 0; k < length(steps); ++k)
      out.value[k] = ahead.variance[steps[k] - 1];
    if (!spec_.mean.moves()) return out;
    const Vec squares = squares_of(return_weights(steps.back()));
    const Span weights = unsettled(squares, 0.0);
    if (std::isnan(window_mean_)) window_mean_ = mean(window_.y);
    for (const Index step : steps) {
      const double gap = ahead.mean[step - 1] - window_mean_;
      out.excess.push_back(
          gap * gap + weighted_back(weights.from(1), ahead.variance, step - 2));
    }
    return out;
  }

  Shocks shocks(const Rows& rows, Index first) override {
    if (!spec_.mean.moves())
      return {less(rows.y.from(first), model_.centre), {}};
    if (first != done_) {
      const Vec all = model_.shocks(rows);
      return {{all.begin() + first, all.end()}, {}};
    }
    const Signals later = model_.filter(rows, first, last_);
    const Span errors = later.lagged(Signal::kShock);
    return {{errors.begin(), errors.end()}, {}};
  }

  void restart() override {
    last_ = model_.start;
    done_ = model_.equations.first_row();
  }

  // Returns are sums of uncorrelated shocks, so the variances add.
  ReturnOutlook outlook(const Rows& rows, Index steps) override {
    Expected ahead = expect(rows, steps);
    Vec weights = return_weights(steps);
    const Vec each = squares_of(weights);
    std::partial_sum(weights.begin(), weights.end(), weights.begin());
    const Vec summed = squares_of(weights);
    const Span each_first = unsettled(each, 0.0);
    const Span summed_first = unsettled(summed, summed.back());
    ReturnOutlook out = {std::move(ahead.mean), Vec(steps), Vec(steps)};
    double early = 0.0;
    for (Index k = 0; k < steps; ++k) {
      if (k >= summed_first.size())
        early += ahead.variance[k - summed_first.size()];
      out.variance[k] = weighted_back(each_first, ahead.variance, k);
      out.summed_variance[k] = summed.back() * early +
                               weighted_back(summed_first, ahead.variance, k);
    }
    return out;
  }

  Matrix paths(const Rows& rows, MatrixView shocks) override {
    return model_.drive(expect(rows, shocks.rows()).signals, shocks, false);
  }

 private:
  struct Expected {
    Signals signals;
    Vec variance;
    Vec mean;
  };

  bool logged() const { return spec_.is(GarchType::kEgarch); }

  void find_residuals() {
    const Signals signals =
        model_.filter(window_, model_.equations.first_row(), model_.start);
    const Span z =
        signals.lagged(logged() ? Signal::kDownNews : Signal::kShock);
    const Span states = signals.lagged(Signal::kState);
    residuals_.assign(z.begin(), z.end());
    for (Index t = 0; !logged() && t < z.size(); ++t)
      residuals_[t] /= states[t];
  }

  // What the later steps need of the window and the distribution.
  void prepare() {
    if (carried_) return;
    // Under t errors EGARCH has no finite forecast. So there it and TGARCH
    // average over the window's standardised residuals.
    const bool sampled =
        !spec_.in_variance() && spec_.errors != ErrorKind::kNormal;
    carried_.emplace(spec_, window_,
                     CarriedCovariates::needs_variance(spec_, window_)
                         ? model_.variances(window_)
                         : Vec());
    if (sampled) find_residuals();
    if (logged()) return;
    const Span shapes =
        spec_.errors == ErrorKind::kSkewed
            ? Span(model_.parameters).from(model_.equations.at().shape)
            : Span();
    const ErrorMoments law = ErrorLaw(shapes).moments();
    const double fall = spec_.asymmetric ? law.fall : 0.0;
    news_squares_ = news_means_ = {1.0 - fall, fall};
    if (spec_.in_variance()) return;
    news_means_ = {law.size * (1.0 - fall), law.size * fall};
    if (!sampled) return;
    news_squares_ = news_means_ = {};
    const double share = 1.0 / static_cast<double>(residuals_.size());
    for (const double z : residuals_) {
      const News news = model_.equations.news(z);
      for (Index side = 0; side < 2; ++side) {
        news_means_[side] += share * news[side];
        news_squares_[side] += share * news[side] * news[side];
      }
    }
  }

  // EGARCH's news is left out here, and log_mean_news() adds its effect.
  News expected_news(double state) const {
    return {news_means_[0] * state, news_means_[1] * state};
  }

  // How one unit of a signal on one row moves the state or the return on each
  // later row.
  Vec responses(Index signal, Index count) const {
    Signals signals(model_.start.before(), count, window_.x.cols());
    signals[signal][-1] = 1.0;
    if (signal == Signal::kShock) signals[Signal::kDeviation][-1] = 1.0;
    GarchStepper stepper(model_.equations, model_.parameters, signals);
    Vec out(count);
    for (Index k = 0; k < count; ++k) {
      const double state = stepper.state(k);
      const double level = stepper.mean(k, 0.0);
      stepper.close(k, 0.0, expected_news(state));
      out[k] = signal == Signal::kShock ? level : state;
    }
    return out;
  }

  // The weight of a shock in the return of its own row, and of later rows.
  Vec return_weights(Index count) const {
    Vec weights = responses(Signal::kShock, count - 1);
    weights.insert(weights.begin(), 1.0);
    return weights;
  }

  // The log of the mean of exp(a |z| + b z).
  double log_mean_news(double a, double b) const {
    if (residuals_.empty())
      return std::log(half_normal_mean(a + b) + half_normal_mean(a - b));
    Vec values = residuals_;
    for (double& z : values) z = std::min(a * std::abs(z) + b * z, 700.0);
    exp_in_place(values.data(), length(values));
    return std::log(mean(values));
  }

  // For EGARCH, what the news of 1, 2, ... rows adds to the log of the expected
  // variance. For TGARCH, the variance that the news of a row with unit
  // variance gives to the standard deviation 1, 2, ... rows later.
  void find_news_effects(Index count) {
    if (spec_.in_variance() || length(effects_) >= count) return;
    const Vec up = responses(Signal::kUpNews, count);
    const Vec down = responses(Signal::kDownNews, count);
    for (Index k = length(effects_); k < count; ++k) {
      const double level = up[k] * news_means_[0] + down[k] * news_means_[1];
      effects_.push_back(
          logged()
              ? (k > 0 ? effects_.back() : 0.0) + log_mean_news(up[k], down[k])
              : up[k] * up[k] * news_squares_[0] +
                    down[k] * down[k] * news_squares_[1] - level * level);
    }
  }

  Expected expect(const Rows& rows, Index steps) {
    if (done_ < rows.size()) last_ = model_.filter(rows, done_, last_).next(0);
    done_ = rows.size();
    if (steps > 1) prepare();
    find_news_effects(steps - 1);
    const Span spread =
        spec_.is(GarchType::kTgarch) ? unsettled(effects_, 0.0) : Span();
    Expected out = {last_.next(steps), Vec(steps), Vec(steps)};
    GarchStepper stepper(model_.equations, model_.parameters, out.signals);
    Vec x = Matrix(rows.x.slice(rows.size() - 1, 1)).values();
    for (Index k = 0; k < steps; ++k) {
      if (k > 0) carried_->advance(rows, k - 1, out.variance, x);
      for (Index j = 0; j < length(x); ++j)
        out.signals[Signal::kCovariates + j][k] = x[j];
      const double state = stepper.state(k);
      out.variance[k] =
          spec_.variance_from(logged() && k > 0 ? state + effects_[k - 1]
                                                : state) +
          weighted_back(spread, out.variance, k - 1);
      out.mean[k] = model_.centre + stepper.mean(k, std::sqrt(out.variance[k]));
      stepper.close(k, 0.0, expected_news(state));
    }
    return out;
  }

  GarchSpec spec_;
  Rows window_;
  FittedGarch model_;
  Signals last_;  // Of the rows before `done_`.
  Index done_;
  double window_mean_ = kNaN;
  std::optional<CarriedCovariates> carried_;
  Vec residuals_;
  // The first two moments of the news, for a state of one.
  News news_means_ = {};
  News news_squares_ = {};
  Vec effects_;
};

// One signal on all the rows.
Vec whole_signal(const FittedGarch& model, const Rows& rows, Index signal) {
  const Index first = model.equations.first_row();
  const Signals signals = model.filter(rows, first, model.start);
  const Span values = signals.lagged(signal);
  Vec out(first, kNaN);
  out.insert(out.end(), values.begin(), values.end());
  return out;
}

}  // namespace

FittedGarch::FittedGarch(const GarchSpec& spec, Index columns, Span theta)
    : equations(spec, columns),
      centre(theta[0]),
      parameters(stored_parameters(spec, equations.at(), theta.from(1))),
      start(equations.start(theta[1])) {}

Signals FittedGarch::filter(const Rows& rows, Index first,
                            const Signals& before) const {
  Signals signals = before.next(rows.size() - first);
  signals.load(rows.y, rows.x, first, centre);
  equations.filter(parameters, signals, first == 0 && equations.starts_fixed());
  return signals;
}

Vec FittedGarch::shocks(const Rows& rows) const {
  return whole_signal(*this, rows, Signal::kShock);
}

Vec FittedGarch::variances(const Rows& rows) const {
  Vec out = whole_signal(*this, rows, Signal::kState);
  for (double& value : out) value = equations.spec().variance_from(value);
  return out;
}

Matrix FittedGarch::drive(Signals signals, MatrixView shocks,
                          bool fixed) const {
  const bool logged = equations.spec().is(GarchType::kEgarch);
  GarchStepper stepper(equations, parameters, signals);
  Matrix paths(shocks.rows(), shocks.cols(), kNaN);
  for (Index j = 0; j < shocks.cols(); ++j) {
    for (Index t = 0; t < shocks.rows(); ++t) {
      const double sd = equations.sd_of(stepper.state(t, fixed && t == 0));
      if (!(sd > 0.0)) break;
      const double z = shocks(t, j);
      paths(t, j) = centre + stepper.mean(t, sd) + sd * z;
      stepper.close(t, sd * z, equations.news(logged ? z : sd * z));
    }
  }
  return paths;
}

Matrix FittedGarch::simulate(const Rows& rows, MatrixView shocks) const {
  const Index first = equations.first_row();
  const Index count = rows.size() - first;
  Signals signals = start.next(count);
  signals.load(rows.y, rows.x, first, 0.0);
  std::fill_n(signals[Signal::kReturn], count, 0.0);
  const Matrix driven = drive(std::move(signals), shocks.slice(first, count),
                              equations.starts_fixed());
  // A first row that the equations do not cover stays as it was.
  Matrix paths(rows.size(), shocks.cols(), rows.y[0]);
  for (Index j = 0; j < paths.cols(); ++j)
    std::copy_n(driven.col(j).begin(), count, &paths(first, j));
  return paths;
}

std::unique_ptr<Forecaster> general_forecaster(const GarchSpec& spec,
                                               const Rows& window, Span theta) {
  return std::make_unique<GeneralForecaster>(spec, window, theta);
}

}  // namespace npvol
