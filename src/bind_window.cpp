#include "bind_window.h"

#include <numeric>

#include <map>

using npvol::Index;
using npvol::to_r;
using Rcpp::Named;

npvol::Series npvol::as_series(const Rcpp::List& series) {
  for (const char* name : {"y", "x", "offset", "shift", "days"})
    require_sizes(Rf_isReal(series[name]));
  const Rcpp::NumericMatrix x = series["x"];
  const auto numbers = [&](const char* name) {
    return view(field<Rcpp::NumericVector>(series, name));
  };
  const Series out = {numbers("y"), view(x), numbers("offset"),
                      numbers("shift"), numbers("days")};
  require_sizes(out.y.size() > 2 && x.nrow() >= out.y.size() &&
                out.shift.size() == x.ncol() &&
                (out.offset.empty() || out.offset.size() == out.y.size()) &&
                (out.days.empty() || out.days.size() == out.y.size()) &&
                are_days(out.days));
  return out;
}

namespace {

npvol::Engine make_engine(const Rcpp::List& model, npvol::Series series,
                          Index rows, int threads) {
  static const std::map<std::string, decltype(&npvol::garch_model)> models = {
      {"additive", npvol::additive_model},
      {"arfima", npvol::arfima_model},
      {"box_cox", npvol::box_cox_model},
      {"calibrated", npvol::calibrated_model},
      {"ewma", npvol::ewma_model},
      {"garch", npvol::garch_model},
      {"har", npvol::har_model},
      {"jump", npvol::jump_model},
      {"kernel", npvol::kernel_model},
      {"midas", npvol::midas_model},
      {"nonneg", npvol::nonneg_model},
      {"path", npvol::path_model},
      {"pretrained", npvol::pretrained_model},
      {"realized_garch", npvol::realized_garch_model},
      {"semiarch", npvol::semiarch_model},
      {"tilted", npvol::tilted_model},
      {"tvc", npvol::tvc_model}};
  npvol::require_sizes(rows > 2 && rows <= series.y.size());
  series.measure = model.containsElementNamed("measure");
  const npvol::Extent extent = {rows, series.x.cols(), !series.offset.empty()};
  return {models.at(npvol::field<std::string>(model, "name"))(model, extent),
          series, npvol::make_runtime(threads)};
}

// `estimate` holds `theta` and `status`, and is of the first `rows` rows.
npvol::Estimate as_estimate(const Rcpp::List& estimate,
                            const npvol::Engine& engine, Index rows) {
  npvol::Estimate out = {
      npvol::field<npvol::Vec>(estimate, "theta"),
      npvol::as_entry<npvol::Status>(
          npvol::field<std::string>(estimate, "status"), npvol::kStatusText)};
  npvol::require_sizes(npvol::length(out.theta) == engine.size(rows));
  return out;
}

npvol::Steps as_steps(const Rcpp::IntegerVector& steps) {
  npvol::require_sizes(
      steps.size() > 0 && steps[0] > 0 &&
      std::adjacent_find(steps.begin(), steps.end(), std::greater_equal<>()) ==
          steps.end());
  return {steps.begin(), steps.end()};
}

std::vector<npvol::Series> as_cases(const Rcpp::List& cases,
                                    const npvol::Series& like) {
  std::vector<npvol::Series> all;
  for (Index i = 0; i < cases.size(); ++i) {
    all.push_back(npvol::as_series(cases[i]));
    npvol::require_sizes(all.back().y.size() == like.y.size() &&
                         all.back().x.cols() == like.x.cols());
  }
  return all;
}

Rcpp::List forecasts_to_r(const npvol::Forecasts& out) {
  return Rcpp::List::create(Named("forecast") = to_r(out.value.values()),
                            Named("status") = to_r(out.status),
                            Named("excess") = to_r(out.excess.values()),
                            Named("outcome") = to_r(out.outcome.values()),
                            Named("tracked") = to_r(out.tracked.values()),
                            Named("residuals") = to_r(out.shocks.residual),
                            Named("sd") = to_r(out.shocks.sd));
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_estimate(const Rcpp::List& model, const Rcpp::List& series,
                        int threads) {
  const npvol::Series viewed = npvol::as_series(series);
  return to_r(make_engine(model, viewed, viewed.y.size(), threads)
                  .estimate(viewed.y.size()));
}

// `windows` holds `first` and `origin`, counted from one, `refit` and `cold`.
// `wanted` holds the `steps`, whether they are `summed`, the count that is
// `tracked`, and the flags `moving_mean` and `measure` of a Plan.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_roll(const Rcpp::List& model, const Rcpp::List& series,
                    const Rcpp::List& windows, const Rcpp::List& wanted,
                    int threads) {
  const npvol::Series viewed = npvol::as_series(series);
  const Rcpp::IntegerVector first = windows["first"];
  const Rcpp::IntegerVector origin = windows["origin"];
  const Rcpp::LogicalVector refit = windows["refit"];
  const Rcpp::LogicalVector cold = windows["cold"];
  const npvol::Steps steps = as_steps(wanted["steps"]);
  const bool summed = npvol::field<bool>(wanted, "summed");
  npvol::Plan plan = {{},
                      steps,
                      npvol::field<int>(wanted, "tracked"),
                      npvol::field<bool>(wanted, "moving_mean"),
                      npvol::field<bool>(wanted, "measure")};
  if (summed) {
    plan.steps.resize(steps.back());
    std::iota(plan.steps.begin(), plan.steps.end(), 1);
  }
  Index shortest = viewed.y.size();
  for (Index i = 0; i < first.size(); ++i) {
    npvol::require_sizes(first[i] >= 1 && origin[i] <= viewed.y.size());
    plan.windows.push_back(
        {first[i] - 1, origin[i], refit[i] != 0, cold[i] != 0});
    shortest = std::min<Index>(shortest, origin[i] - first[i] + 1);
  }
  const npvol::Engine engine = make_engine(model, viewed, shortest, threads);
  npvol::require_sizes(plan.tracked >= 0 &&
                       plan.tracked <= engine.size(shortest));
  Rcpp::List out;
  for (const npvol::Forecasts& each : engine.roll(plan))
    out.push_back(forecasts_to_r(summed ? npvol::summed(each, steps) : each));
  return out;
}

// `cases` is a list of series like `series`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_predict(const Rcpp::List& model, const Rcpp::List& series,
                       const Rcpp::List& estimate, int rows,
                       const Rcpp::List& cases,
                       const Rcpp::IntegerVector& steps, int threads) {
  const npvol::Series viewed = npvol::as_series(series);
  const npvol::Engine engine = make_engine(model, viewed, rows, threads);
  return forecasts_to_r(engine.predict(as_estimate(estimate, engine, rows),
                                       rows, as_cases(cases, viewed),
                                       as_steps(steps)));
}

// The `mean` and the `sd` of the returns at each step of each case. With
// `summed`, they are of the sum of the returns up to that step.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_outlook(const Rcpp::List& model, const Rcpp::List& series,
                       const Rcpp::List& estimate, int rows,
                       const Rcpp::List& cases, int steps, bool summed) {
  const npvol::Series viewed = npvol::as_series(series);
  npvol::require_sizes(steps > 0);
  const npvol::Engine engine = make_engine(model, viewed, rows, 1);
  npvol::Vec mean;
  npvol::Vec sd;
  for (npvol::ReturnOutlook& one :
       engine.outlooks(as_estimate(estimate, engine, rows), rows,
                       as_cases(cases, viewed), steps)) {
    if (summed)
      std::partial_sum(one.mean.begin(), one.mean.end(), one.mean.begin());
    mean.insert(mean.end(), one.mean.begin(), one.mean.end());
    for (const double variance : summed ? one.summed_variance : one.variance)
      sd.push_back(std::sqrt(variance));
  }
  return Rcpp::List::create(Named("mean") = to_r(mean), Named("sd") = to_r(sd));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_paths(const Rcpp::List& model, const Rcpp::List& series,
                              const Rcpp::List& estimate, int rows,
                              const Rcpp::NumericMatrix& shocks) {
  npvol::require_sizes(shocks.nrow() > 0);
  const npvol::Engine engine =
      make_engine(model, npvol::as_series(series), rows, 1);
  return to_r(engine.paths(as_estimate(estimate, engine, rows), rows,
                           npvol::view(shocks)));
}

// The rows after the first `done`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_filter(const Rcpp::List& model, const Rcpp::List& series,
                      const Rcpp::List& estimate, int rows, int done,
                      bool same_row, int threads) {
  const npvol::Series viewed = npvol::as_series(series);
  npvol::require_sizes(rows <= done && done < viewed.y.size());
  const npvol::Engine engine = make_engine(model, viewed, rows, threads);
  return forecasts_to_r(
      engine.filter(as_estimate(estimate, engine, rows), rows, done, same_row));
}
