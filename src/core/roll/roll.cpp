#include "core/roll/roll.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/garch/fit.h"
#include "core/garch/recursion.h"
#include "core/measure/nonneg.h"
#include "core/semiarch/local.h"

namespace npvol {
namespace {

GarchRecursion recursion_of(const GarchModel& model, const GarchFit& fit) {
  const Vec& c = fit.coefficients;
  return {c[0],
          c[1],
          model.asymmetric ? c[2] : 0.0,
          model.has_beta ? c[model.beta()] : 0.0,
          Vec(c.begin() + model.pi(), c.begin() + model.beta()),
          fit.start_variance};
}

}  // namespace

Rolled roll_garch(const Race& race, bool asymmetric, bool has_beta,
                  GarchMean kind, bool positive) {
  struct Params {
    GarchFit fit;
    GarchRecursion recursion;
    double centre = 0.0;
    Index rows = 0;
  };
  const Matrix ones(race.y.size(), kind == GarchMean::kEstimate ? 1 : 0, 1.0);
  Rolled out(length(race.steps), length(race.windows), 0);
  roll_windows<Params>(race.windows, race.runtime, [&](Index i, Params& p) {
    const BacktestWindow& window = race.windows[i];
    const Span y = race.y.slice(window.first, window.rows);
    const MatrixView x = race.x.slice(window.first, window.rows);
    if (window.refit) {
      p.centre = kind == GarchMean::kSample ? mean(y) : 0.0;
      const Vec e = less(y, p.centre);
      const GarchModel model = {e, MatrixView(ones).slice(0, window.rows), x,
                                asymmetric, has_beta};
      p.fit = fit_garch(
          model, positive,
          p.fit.status == Status::kSingular ? Span() : Span(p.fit.coefficients),
          false, {});
      p.recursion = recursion_of(model, p.fit);
      p.rows = window.rows;
      if (kind == GarchMean::kEstimate) p.centre = p.fit.coefficients.back();
    }
    const Matrix future = carry_forward(x, {}, p.rows, race.steps.back() - 1,
                                        positive ? 0.0 : -kInf);
    const Vec path =
        p.recursion.forecast(less(y, p.centre), x, future, race.steps.back());
    for (Index k = 0; k < length(race.steps); ++k)
      out.set(k, i, path[race.steps[k] - 1], p.fit.status);
  });
  return out;
}

Rolled roll_semiarch(const Race& race, double h, bool linear) {
  struct Params {
    double centre = 0.0;
    double variance = 1.0;
    std::vector<SemiarchData> data;  // One per step, as are the estimates.
    std::vector<Robinson> estimates;
  };
  Rolled out(length(race.steps), length(race.windows), 0);
  roll_windows<Params>(race.windows, race.runtime, [&](Index i, Params& p) {
    const BacktestWindow& window = race.windows[i];
    const Span y = race.y.slice(window.first, window.rows);
    if (window.refit) {
      p = {mean(y), mean_square(y, mean(y)), {}, {}};
      Vec e = less(y, p.centre);
      for (double& value : e) value /= std::sqrt(p.variance);
      for (const Index step : race.steps) {
        const Index n = window.rows - step;
        p.data.emplace_back(Span(e).slice(0, n),
                            squares_of(Span(e).slice(step, n)),
                            race.x.slice(window.first, n));
        p.estimates.push_back(
            estimate_pi(p.data.back(), h / std::sqrt(p.variance), {}));
      }
    }
    const double sd = std::sqrt(p.variance);
    for (Index k = 0; k < length(race.steps); ++k) {
      const Robinson& first = p.estimates[k];
      NewsValue value = {kNaN, 0.0, kNaN, first.status};
      if (first.status == Status::kOk)
        value = LocalLikelihood(p.data[k], first.pi, h / sd, linear)
                    .solve((y[window.rows - 1] - p.centre) / sd);
      const double offset = multiply(
          race.x.slice(window.first + window.rows - 1, 1), first.pi)[0];
      out.set(k, i, p.variance * (value.m + offset), value.status);
    }
  });
  return out;
}

Rolled roll_nonneg(const Race& race, MatrixView sides, bool absolute) {
  struct Params {
    Vec logs;
    double centre = 0.0;
    Point best;
  };
  Rolled out(length(race.steps), length(race.windows), 2);
  Vec logs(race.y.begin(), race.y.end());
  for (double& value : logs) value = std::log(value);
  roll_windows<Params>(race.windows, race.runtime, [&](Index i, Params& p) {
    const Span own =
        Span(logs).slice(race.windows[i].first, race.windows[i].rows);
    if (race.windows[i].refit) {
      const auto ends = std::minmax_element(own.begin(), own.end());
      p.centre = 0.5 * (*ends.first + *ends.second);
      p.logs = less(own, p.centre);
      for (Index j = 0; j < sides.cols(); ++j) {
        const Point found =
            search_lambda(p.logs, sides(0, j), sides(1, j), absolute, {}).best;
        if (j == 0 || found.value < p.best.value) p.best = found;
      }
    }
    const PowerModel model(p.logs, p.best.at);
    const Matrix paths = forecast_paths(model, own[own.size() - 1] - p.centre,
                                        race.steps.back(), kNaN, {});
    for (Index k = 0; k < length(race.steps); ++k)
      out.set(k, i, std::exp(p.centre) * paths(race.steps[k] - 1, 0),
              Status::kOk);
    out.tracked(0, i) = model.lambda();
    out.tracked(1, i) = model.phi();
  });
  return out;
}

}  // namespace npvol
