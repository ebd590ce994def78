#include "core/models/pretrained/model.h"

#include "core/base/shock.h"
#include "core/base/simd.h"

namespace npvol {
namespace {

History history_of(const PretrainedSpec& spec, const Rows& rows) {
  const Span other = rows.x.cols() > 0 ? rows.x.col(0) : Span();
  return spec.of_measure ? History{other, rows.y, rows.days}
                         : History{rows.y, other, rows.days};
}

// Out of sample, later steps came out too low: the networks cannot foresee a
// crisis. This allowance is about half of the gap on the assets that were set
// aside for the design.
double crisis_allowance(Index step) {
  return 1.0 + 0.025 * std::log(static_cast<double>(std::min<Index>(step, 22)));
}

class PretrainedForecaster : public Forecaster {
 public:
  PretrainedForecaster(const PretrainedSpec& spec, const Rows& window)
      : spec_(spec),
        fresh_(history_of(spec, window).sources(), !window.days.empty()),
        state_(fresh_) {
    std::transform(kKnotSteps.begin(), kKnotSteps.end(), allowances_.begin(),
                   crisis_allowance);
    knots_.fill(kNaN);
  }

  Forecast forecast(const Rows& rows, const Steps& steps) override {
    catch_up(rows, rows.size());
    Forecast out(length(steps),
                 std::isnan(knots_[0]) ? Status::kEmpty : Status::kOk);
    for (Index k = 0; k < length(steps); ++k)
      out.value[k] = at_step(knots_.data(), steps[k]);
    return out;
  }

  // A measure's error has the size of its forecast.
  Shocks shocks(const Rows& rows, Index first) override {
    catch_up(rows, rows.size());
    return {Vec(errors_.residual.begin() + first, errors_.residual.end()),
            Vec(errors_.sd.begin() + first, errors_.sd.end())};
  }

  void restart() override {
    state_ = fresh_;
    knots_.fill(kNaN);
    errors_ = {};
  }

  // Takes in the first `count` rows.
  void catch_up(const Rows& rows, Index count) {
    const History history = history_of(spec_, rows);
    while (state_.rows() < count) advance(history);
  }
  double next_forecast() const { return knots_[0]; }
  double next_mean() const { return state_.drift(); }

 private:
  void advance(const History& history) {
    const Index t = state_.rows();
    const Index which = spec_.of_measure ? 1 : 0;
    const std::array<double, kKnots> before = knots_;
    errors_.residual.push_back(spec_.of_measure
                                   ? history.measure[t] - before[0]
                                   : history.returns[t] - state_.drift());
    errors_.sd.push_back(spec_.of_measure ? before[0] : std::sqrt(before[0]));
    state_.advance(history);
    const Networks* networks =
        networks_for(history.days.empty() ? kInf : history.days[t]);
    if (networks == nullptr || state_.rows() < kFewestRows) return;
    state_.fill(inputs_);
    const Outputs outputs = networks->outputs(inputs_);
    std::copy_n(&outputs[which * kKnots], kKnots, knots_.begin());
    exp_in_place(knots_.data(), kKnots);
    const double scale = state_.scales()[which];
    const double surprise = state_.outcomes()[which] / before[0];
    for (Index k = 0; k < kKnots; ++k) {
      const double least =
          least_growth(surprise, static_cast<double>(kKnotSteps[k]));
      knots_[k] *= scale * allowances_[k];
      if (least > 0.0) knots_[k] = std::max(knots_[k], least * before[k]);
    }
  }

  // The latest set whose training data end before the day.
  const Networks* networks_for(double day) const {
    const auto count = std::lower_bound(spec_.trained_to.begin(),
                                        spec_.trained_to.end(), day) -
                       spec_.trained_to.begin();
    return count == 0 ? nullptr : &spec_.sets[count - 1];
  }

  PretrainedSpec spec_;
  PretrainedInputs fresh_;
  PretrainedInputs state_;
  std::array<double, kKnots> knots_ = {};  // The forecasts from the last row.
  std::array<double, kKnots> allowances_ = {};
  Shocks errors_;
  Vec inputs_;  // Room for one row.
};

}  // namespace

std::unique_ptr<Forecaster> Pretrained::forecaster(
    const Rows& window, const Estimate& /*estimate*/,
    const Runtime& /*runtime*/) const {
  return std::make_unique<PretrainedForecaster>(spec_, window);
}

Vec pretrained_simulate(const PretrainedSpec& spec, Rows rows, Span shocks,
                        std::pair<double, double> limits) {
  Vec path(rows.y.begin(), rows.y.end());
  rows.y = path;
  PretrainedForecaster forecaster(spec, rows);
  for (Index t = 0; t < length(path); ++t) {
    forecaster.catch_up(rows, t);
    if (std::isnan(forecaster.next_forecast())) continue;
    const double forecast =
        std::clamp(forecaster.next_forecast(), limits.first, limits.second);
    path[t] = spec.of_measure
                  ? forecast * shocks[t]
                  : forecaster.next_mean() + std::sqrt(forecast) * shocks[t];
  }
  return path;
}

}  // namespace npvol
