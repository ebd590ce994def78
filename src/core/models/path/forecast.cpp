#include "core/models/path/forecast.h"

#include <algorithm>
#include <utility>

#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/window/covariates.h"

namespace npvol {
namespace {

Rows first_rows(Rows rows, Index count) {
  rows.y = rows.y.slice(0, count);
  rows.x = rows.x.slice(0, count);
  return rows;
}

}  // namespace

PathWindow::PathWindow(const PathSpec& spec, const Rows& window,
                       const WindowDays& days)
    : columns(spec, window),
      level(window.y),
      logs(level.centred(window.y)),
      events(logs, columns.known_rows(window), days.kinds()),
      inputs(logs = difference(logs, events.in_window()),
             columns.returns(window, 0), columns.covariates(window, 0)),
      shapes(path_shapes(spec.returns, length(columns.lagged()))),
      market(days.market()) {}

PathForecaster::PathForecaster(const PathSpec& spec, const Rows& window,
                               PathWindow prepared, const Vec& coefficients)
    : window_(std::move(prepared)),
      dynamics_(window_.shapes, coefficients, window_.inputs, window_.logs),
      mean_return_(spec.variance ? mean(window_.columns.returns(window, 0))
                                 : 0.0),
      market_(std::move(window_.market)) {
  if (spec.variance) {
    ratio_ = std::make_unique<VarianceRatio>(
        relative_squares(window, 0), window_.inputs[kMeans + kRatioTrend],
        window_.columns.known_rows(window));
  }
}

void PathForecaster::restart() {
  restarted_ = true;
  window_.inputs.restart();
  if (ratio_) ratio_->restart();
}

double PathForecaster::known_effect(Span known) const {
  double sum = 0.0;
  for (Index j = 0; j < known.size(); ++j)
    sum += window_.events.of(j, known[j]);
  return sum;
}

double PathForecaster::event(const Rows& rows, Index t) const {
  if (t < length(window_.logs)) return window_.events.in_window()[t];
  return known_effect(window_.columns.known_at(rows, t)) +
         (market_ ? window_.events.on(Date(rows.days[t])) : 0.0);
}

double PathForecaster::log_measure_at(const Rows& rows, Index t) {
  const double sum =
      !restarted_ && t <= length(window_.logs)
          ? dynamics_.sums()[t - 1]
          : dot(dynamics_.state(window_.inputs, t - 1), dynamics_.weights(1));
  return window_.level.level() + dynamics_.log_mean(sum, 1) + event(rows, t);
}

Vec PathForecaster::relative_squares(const Rows& rows, Index first) {
  Vec squares = window_.level.centred(rows.y.from(first));
  const Span returns = window_.columns.returns(rows, 0);
  Vec inverses(squares.size());
  for (Index t = first; t < rows.size(); ++t) {
    double& square = squares[t - first];
    const double log_measure =
        t == 0 || std::isnan(square) ? kNaN : log_measure_at(rows, t);
    const double error = returns[t] - mean_return_;
    square = std::isnan(log_measure) ? kNaN : error * error;
    inverses[t - first] = std::min(-log_measure, 709.0);
  }
  exp_in_place(inverses.data(), length(inverses));
  multiply_each(squares, inverses, squares.data());
  return squares;
}

void PathForecaster::catch_up(const Rows& rows) {
  const Index done = window_.inputs.rows();
  if (done >= rows.size()) return;
  Vec logs = window_.level.centred(rows.y.from(done));
  for (Index t = done; t < rows.size(); ++t) logs[t - done] -= event(rows, t);
  window_.inputs.extend(logs, window_.columns.returns(rows, done),
                        window_.columns.covariates(rows, done));
  if (ratio_) {
    ratio_->extend(relative_squares(rows, done),
                   Span(window_.inputs[kMeans + kRatioTrend]).from(done));
  }
}

// A lagged covariate has been seen for some rows beyond the origin. For each of
// those, how far the state departs from its fading.
std::vector<Vec> PathForecaster::lagged_news(const Rows& rows, Span state,
                                             Index steps) const {
  std::vector<Vec> news;
  for (Index j = 0; j < length(window_.columns.lagged()); ++j) {
    CovariateInputs covariate = window_.inputs.covariates()[j];
    const Index input = window_.inputs.first_covariate() + 2 * j;
    std::array<double, 2> last = {state[kMeans + input],
                                  state[kMeans + input + 1]};
    for (Index k = 0; k + 1 < steps; ++k) {
      const double value = known_value(rows, k, window_.columns.lagged()[j]);
      if (std::isnan(value)) break;
      if (length(news) == k) news.emplace_back(state.size(), 0.0);
      const std::array<double, 2> pair = covariate.next(value);
      for (Index i = 0; i < 2; ++i) {
        const double part = dynamics_.part(input + i, pair[i]);
        news[k][kMeans + input + i] =
            part - dynamics_.fade(input + i) * last[i];
        last[i] = part;
      }
    }
  }
  return news;
}

Forecast PathForecaster::forecast(const Rows& rows, const Steps& steps) {
  catch_up(rows);
  return forecast_from(rows, steps);
}

// The dates to come are foreseen from the window, never read from the data.
Forecast PathForecaster::forecast_from(const Rows& rows, const Steps& steps) {
  const Index origin = rows.size() - 1;
  const Vec state = dynamics_.state(window_.inputs, origin);
  const std::vector<Vec> news = lagged_news(rows, state, steps.back());
  Forecast out(length(steps));
  Date date(market_ ? rows.days[origin] : 0.0);
  for (Index k = 0, reached = 0; k < length(steps); ++k) {
    const Index step = steps[k];
    for (; market_ && reached < step; ++reached) date = market_->after(date);
    double sum = dot(state, dynamics_.weights(step));
    for (Index i = 0; i < std::min(length(news), step - 1); ++i)
      sum += dot(news[i], dynamics_.weights(step - 1 - i));
    const Vec known = window_.columns.known_at(rows, origin + step);
    out.value[k] = std::exp(
        window_.level.level() + dynamics_.log_mean(sum, step) +
        known_effect(known) + (market_ ? window_.events.on(date) : 0.0));
    if (!ratio_) continue;
    out.measure.push_back(out.value[k]);
    out.value[k] *= ratio_->at(origin, step, known);
  }
  return out;
}

Vec PathForecaster::fitted(const Rows& window) {
  Vec out(window.size(), kNaN);
  for (Index t = 1; t < window.size(); ++t) {
    out[t] = std::exp(log_measure_at(window, t));
    if (ratio_)
      out[t] *= ratio_->at(t - 1, 1, window_.columns.known_at(window, t));
  }
  return out;
}

Shocks PathForecaster::errors(const Rows& rows, Index first,
                              Span forecasts) const {
  if (ratio_)
    return {less(window_.columns.returns(rows, first), mean_return_), {}};
  Vec errors = window_.level.centred(rows.y.from(first));
  for (Index t = 0; t < length(errors); ++t)
    errors[t] +=
        window_.level.level() + dynamics_.correction() - std::log(forecasts[t]);
  return {errors, Vec(errors.size(), dynamics_.sd())};
}

Shocks PathForecaster::shocks(const Rows& rows, Index first) {
  catch_up(rows);
  Vec forecasts;
  for (Index t = first; t < rows.size() && !ratio_; ++t)
    forecasts.push_back(forecast_from(first_rows(rows, t), {1}).value[0]);
  return errors(rows, first, forecasts);
}

Vec PathForecaster::simulate(const Rows& window, Span shocks) {
  Vec logs(window.y.begin(), window.y.end());
  Matrix x(window.x);
  Rows rows = window;
  rows.y = logs;
  rows.x = x;
  restart();
  Vec path = {ratio_ ? x(0, x.cols() - 1) : std::exp(logs[0])};
  for (Index t = 1; t < rows.size(); ++t) {
    catch_up(first_rows(rows, t));
    const double measure = std::exp(log_measure_at(rows, t));
    if (ratio_) {
      const double variance =
          measure * ratio_->at(t - 1, 1, window_.columns.known_at(rows, t));
      path.push_back(x(t, x.cols() - 1) =
                         mean_return_ + std::sqrt(variance) * shocks[t]);
    } else {
      logs[t] = std::log(measure) - dynamics_.correction() +
                dynamics_.sd() * shocks[t];
      path.push_back(std::exp(logs[t]));
    }
  }
  return path;
}

}  // namespace npvol
