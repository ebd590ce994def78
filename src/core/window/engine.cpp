#include "core/window/engine.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <thread>

namespace npvol {
namespace {

Vec on_working_scale(const Model& model, Span y) {
  Vec values(y.begin(), y.end());
  for (double& value : values) value = model.working(value);
  return values;
}

Rows rows_of(const Series& series, Span y, Index first, Index end) {
  const Index count = end - first;
  const auto part = [&](Span all) {
    return all.empty() ? all : all.slice(first, count);
  };
  return {part(y),
          series.x.slice(first, count),
          part(series.offset),
          series.shift,
          {},
          part(series.days)};
}

// All that may be read after an origin: a column that is known in advance, and
// as many values of a lagged one as have been seen.
Matrix known_later(const Series& series, Index end, Index count) {
  const bool any = std::any_of(series.shift.begin(), series.shift.end(),
                               [](double shift) { return shift != 0.0; });
  Matrix later(any ? std::min(count, series.x.rows() - end) : 0,
               series.x.cols(), kNaN);
  for (Index j = 0; j < later.cols(); ++j) {
    for (Index k = 0; k < later.rows(); ++k) {
      if (series.shift[j] < 0.0 || static_cast<double>(k) < series.shift[j])
        later(k, j) = series.x(end + k, j);
    }
  }
  return later;
}

// Whether a forecast is within a factor of ten of a positive window's range.
bool is_plausible(double forecast, Span window) {
  bool large_enough = false;
  bool small_enough = false;
  for (Index t = window.size() - 1; t >= 0; --t) {
    large_enough = large_enough || forecast >= 0.1 * window[t];
    small_enough = small_enough || forecast <= 10.0 * window[t];
    if (window[t] < 0.0 || (large_enough && small_enough)) return true;
  }
  return false;
}

// `range` is the window of a measure, or empty.
void store(const Forecast& found, bool may_be_negative, Span range,
           Status estimated, Index column, Forecasts& out) {
  const Index steps = length(found.value);
  for (Index k = 0; k < steps; ++k) {
    Status status = first_fault(found.status[k], estimated);
    if (!std::isfinite(found.value[k])) {
      status = first_fault(status, Status::kNotFinite);
    } else if (found.value[k] <= 0.0 && !may_be_negative) {
      status = Status::kNotPositive;
    } else {
      out.value(k, column) = found.value[k];
      if (!range.empty() && !is_plausible(found.value[k], range)) {
        status = first_fault(status, Status::kBeyond);
        const double most =
            10.0 * *std::max_element(range.begin(), range.end());
        if (status == Status::kBeyond && most > 0.0)
          out.value(k, column) = std::min(found.value[k], most);
      }
    }
    out.status[k + column * steps] = status;
    if (out.excess.cols() > 0 && !found.excess.empty())
      out.excess(k, column) = found.excess[k];
  }
}

// The one way that a forecast is asked for, checked and stored.
void record(Forecaster& forecaster, const Series& series, Span y,
            const Window& window, const Steps& steps, Status estimated,
            Index column, Forecasts& out, Forecasts* measure = nullptr) {
  const Matrix later = known_later(series, window.end, steps.back() - 1);
  Rows rows = rows_of(series, y, window.first, window.end);
  rows.later = later;
  Forecast found = forecaster.forecast(rows, steps);
  const Span range = series.y.slice(window.first, rows.size());
  store(found, forecaster.may_be_negative(), series.measure ? range : Span(),
        estimated, column, out);
  if (measure == nullptr) return;
  found.value = std::move(found.measure);
  found.value.resize(steps.size(), kNaN);
  store(found, false, range, estimated, column, *measure);
}

Matrix sums_at(const Matrix& each, const Steps& horizons) {
  Matrix sums(length(horizons), each.cols());
  for (Index column = 0; column < each.cols(); ++column) {
    double sum = 0.0;
    for (Index k = 0, step = 0; k < sums.rows(); ++k) {
      for (; step < horizons[k]; ++step) sum += each(step, column);
      sums(k, column) = sum;
    }
  }
  return sums;
}

void record_outcomes(Forecaster& forecaster, const Series& series, Span y,
                     const Window& window, const Steps& steps, Index column,
                     Forecasts& out) {
  const Index end = std::min(window.end + steps.back(), y.size());
  if (end == window.end) return;
  const Vec errors = forecaster
                         .shocks(rows_of(series, y, window.first, end),
                                 window.end - window.first)
                         .residual;
  for (Index k = 0; k < length(steps) && steps[k] <= length(errors); ++k)
    out.outcome(k, column) = errors[steps[k] - 1] * errors[steps[k] - 1];
}

// Lets every thread poll: the calling one asks now and then, and the others
// stop once it has been told to.
class SharedPoll {
 public:
  explicit SharedPoll(const Runtime& runtime) : runtime_(runtime) {}

  // False once the work is abandoned.
  bool operator()() {
    if (std::this_thread::get_id() != owner_) return !stopped_;
    if (Clock::now() - polled_ < std::chrono::milliseconds(20)) return true;
    try {
      runtime_.poll();
    } catch (...) {
      stopped_ = true;
      throw;
    }
    polled_ = Clock::now();
    return true;
  }

 private:
  using Clock = std::chrono::steady_clock;
  const Runtime& runtime_;
  std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point polled_ = Clock::now();
  std::atomic<bool> stopped_{false};
};

}  // namespace

Engine::Engine(ModelMaker maker, const Series& series, Runtime runtime)
    : maker_(std::move(maker)),
      working_(on_working_scale(*maker_(), series.y)),
      series_(series),
      runtime_(std::move(runtime)) {}

Estimate Engine::estimate(Index rows) const {
  return maker_()->estimate(rows_of(series_, working_, 0, rows), runtime_);
}

Index Engine::size(Index rows) const {
  return maker_()->size(rows_of(series_, working_, 0, rows));
}

Rolled Engine::roll(const Plan& plan) const {
  const std::vector<Window>& windows = plan.windows;
  Rolled all(plan.measure ? 2 : 1, {length(plan.steps), length(windows)});
  Forecasts& out = all[0];
  out.tracked = Matrix(plan.tracked, length(windows), kNaN);
  if (plan.moving_mean) out.excess = out.outcome = out.value;
  std::vector<Index> starts;
  for (Index i = 0; i < length(windows); ++i) {
    if (i == 0 || windows[i].cold) starts.push_back(i);
  }
  starts.push_back(length(windows));

  SharedPoll poll(runtime_);
  const Runtime shared = {runtime_.threads, [&] { poll(); }};
  const Runtime inner = {1, shared.poll};
  parallel_for(length(starts) - 1, shared, [&](Index run) {
    const std::unique_ptr<Model> model = maker_();
    std::unique_ptr<Forecaster> forecaster;
    Estimate estimate;
    for (Index i = starts[run]; i < starts[run + 1] && poll(); ++i) {
      const Window& window = windows[i];
      if (window.refit || !forecaster) {
        const Rows rows = rows_of(series_, working_, window.first, window.end);
        estimate = model->estimate(rows, inner);
        forecaster = model->forecaster(rows, estimate, inner);
        for (Index j = 0; j < plan.tracked; ++j)
          out.tracked(j, i) = estimate.theta[j];
      }
      record(*forecaster, series_, working_, window, plan.steps,
             estimate.status, i, out, plan.measure ? &all[1] : nullptr);
      if (plan.moving_mean)
        record_outcomes(*forecaster, series_, working_, window, plan.steps, i,
                        out);
    }
  });
  return all;
}

Forecasts summed(const Forecasts& each, const Steps& horizons) {
  Forecasts out(length(horizons), each.value.cols());
  out.value = sums_at(each.value, horizons);
  out.excess = sums_at(each.excess, horizons);
  out.outcome = sums_at(each.outcome, horizons);
  out.tracked = each.tracked;
  for (Index column = 0; column < out.value.cols(); ++column) {
    Status status = Status::kOk;
    bool lost = false;
    for (Index k = 0, step = 0; k < length(horizons); ++k) {
      for (; step < horizons[k] && !lost; ++step) {
        lost = std::isnan(each.value(step, column));
        if (lost || status == Status::kOk)
          status = each.status[step + column * each.value.rows()];
      }
      out.status[k + column * length(horizons)] = status;
    }
  }
  return out;
}

Forecasts Engine::predict(const Estimate& estimate, Index rows,
                          const std::vector<Series>& cases,
                          const Steps& steps) const {
  const std::unique_ptr<Model> model = maker_();
  const std::unique_ptr<Forecaster> forecaster = model->forecaster(
      rows_of(series_, working_, 0, rows), estimate, runtime_);
  Forecasts out(length(steps), length(cases));
  for (Index i = 0; i < length(cases); ++i) {
    runtime_.poll();
    Series scenario = cases[i];
    scenario.measure = series_.measure;
    forecaster->restart();
    const bool same = scenario.y.begin() == series_.y.begin();
    const Vec other = same ? Vec() : on_working_scale(*model, scenario.y);
    record(*forecaster, scenario, same ? working_ : other,
           {0, scenario.y.size()}, steps, estimate.status, i, out);
  }
  return out;
}

std::vector<ReturnOutlook> Engine::outlooks(const Estimate& estimate,
                                            Index rows,
                                            const std::vector<Series>& cases,
                                            Index steps) const {
  const std::unique_ptr<Forecaster> forecaster = maker_()->forecaster(
      rows_of(series_, working_, 0, rows), estimate, runtime_);
  std::vector<ReturnOutlook> out;
  for (const Series& scenario : cases) {
    runtime_.poll();
    const Matrix later = known_later(scenario, scenario.y.size(), steps - 1);
    Rows all = rows_of(scenario, scenario.y, 0, scenario.y.size());
    all.later = later;
    forecaster->restart();
    out.push_back(forecaster->outlook(all, steps));
  }
  return out;
}

Matrix Engine::paths(const Estimate& estimate, Index rows,
                     MatrixView shocks) const {
  const Matrix later =
      known_later(series_, length(working_), shocks.rows() - 1);
  Rows all = rows_of(series_, working_, 0, length(working_));
  all.later = later;
  return maker_()
      ->forecaster(rows_of(series_, working_, 0, rows), estimate, runtime_)
      ->paths(all, shocks);
}

Forecasts Engine::filter(const Estimate& estimate, Index rows, Index first,
                         bool same_row) const {
  const std::unique_ptr<Forecaster> forecaster = maker_()->forecaster(
      rows_of(series_, working_, 0, rows), estimate, runtime_);
  const Index n = length(working_);
  const Steps one = {1};
  Forecasts out(1, n - first);
  for (Index t = first; t < n; ++t) {
    if (t % 64 == 0) runtime_.poll();
    record(*forecaster, series_, working_, {0, same_row ? t + 1 : t}, one,
           estimate.status, t - first, out);
  }
  out.shocks = forecaster->shocks(rows_of(series_, working_, 0, n), first);
  return out;
}

}  // namespace npvol
