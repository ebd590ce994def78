#include "bind_window.h"
#include "core/base/linalg.h"
#include "core/models/garch/clustering.h"
#include "core/models/semiarch/bootstrap.h"
#include "core/models/semiarch/fitted.h"
#include "core/models/semiarch/model.h"
#include "core/models/semiarch/pivot.h"
#include "core/models/semiarch/simulate.h"
#include "core/models/semiarch/weights.h"

using npvol::Index;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

// `pairs` holds the lagged returns z, the squared returns y and the lagged x.
// With them may come each row's `variance`, whether pi is `weighted` by it, and
// the `clustering` that is left.
npvol::SemiarchData make_data(const Rcpp::List& pairs) {
  const Rcpp::NumericVector z = pairs["z"];
  const Rcpp::NumericVector y = pairs["y"];
  const Rcpp::NumericMatrix x = pairs["x"];
  npvol::require_sizes(z.size() > 1 && y.size() == z.size() &&
                       x.nrow() == z.size());
  npvol::SemiarchData data(view(z), view(y), view(x));
  if (pairs.containsElementNamed("variance")) {
    const Rcpp::NumericVector variance = pairs["variance"];
    npvol::require_sizes(variance.size() == 0 || variance.size() == z.size());
    data.set_variance(view(variance), npvol::field<bool>(pairs, "weighted"));
  }
  if (pairs.containsElementNamed("clustering"))
    data.clustering = npvol::as_clustering(pairs["clustering"]);
  return data;
}

npvol::NewsSmoother as_news(const Rcpp::List& how) {
  using npvol::field;
  return {field<double>(how, "h"), field<bool>(how, "linear"),
          field<int>(how, "min_points"), field<bool>(how, "weighted")};
}

Rcpp::List pivots_to_r(const npvol::NewsPivots& pivots) {
  Rcpp::List result = to_r(pivots.whole);
  result.push_back(to_r(pivots.shift), "shift");
  result.push_back(to_r(pivots.passed), "passed");
  return result;
}

}  // namespace

npvol::ModelMaker npvol::semiarch_model(const Rcpp::List& model,
                                        Extent /*extent*/) {
  return maker_of<Semiarch>(SemiarchSpec{as_news(model), block_ends(model)});
}

// Both steps, with m at `at`, or at the rows themselves when `at` is NULL.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_semiarch(const Rcpp::List& pairs, const Rcpp::List& smoother,
                        const Rcpp::Nullable<Rcpp::NumericVector>& at,
                        bool errors, int threads) {
  const npvol::NewsSmoother how = as_news(smoother);
  const npvol::Runtime runtime = npvol::make_runtime(threads);
  const npvol::SemiarchData data = make_data(pairs);
  const npvol::Robinson first = npvol::estimate_pi(data, how.h);
  const Rcpp::NumericVector given =
      at.isNull() ? Rcpp::NumericVector() : Rcpp::NumericVector(at.get());
  const npvol::Span points = view(given);
  std::vector<npvol::NewsValue> values(at.isNull() ? data.size()
                                                   : points.size());
  if (first.status == npvol::Status::kOk) {
    const npvol::LocalLikelihood likelihood(data, first.pi, how);
    if (at.isNull()) {
      const auto sorted = npvol::news_at_rows(likelihood, 2e-7, runtime);
      for (Index i = 0; i < data.size(); ++i) values[data.order[i]] = sorted[i];
    }
    npvol::parallel_for(points.size(), runtime, [&](Index i) {
      values[i] = likelihood.solve(points[i], -1,
                                   errors ? &first.robust_covariance : nullptr);
    });
  }
  npvol::Vec m;
  npvol::Vec variance;
  std::vector<npvol::Status> status;
  for (const npvol::NewsValue& value : values) {
    m.push_back(value.m);
    variance.push_back(value.variance);
    status.push_back(first.status == npvol::Status::kOk ? value.status
                                                        : first.status);
  }
  return Rcpp::List::create(
      Named("pi") = to_r(first.pi),
      Named("unconstrained") = to_r(first.unconstrained),
      Named("scaled") = to_r(first.covariance),
      Named("robust") = to_r(first.robust_covariance),
      Named("classical") = to_r(first.classical_covariance),
      Named("m") = to_r(m), Named("variance") = to_r(variance),
      Named("status") = to_r(status));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_semiarch_bandwidth(const Rcpp::List& pairs,
                                  const Rcpp::List& smoother, int threads) {
  const npvol::NewsSmoother how = as_news(smoother);
  const npvol::SemiarchBandwidth choice = npvol::choose_semiarch_bandwidth(
      make_data(pairs), how, npvol::make_runtime(threads));
  return Rcpp::List::create(Named("search") = to_r(choice.search, how.h),
                            Named("path") = to_r(choice.path));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_semiarch_simulate(const Rcpp::List& pairs,
                                          const Rcpp::List& smoother,
                                          const Rcpp::NumericMatrix& shocks,
                                          int threads) {
  const npvol::NewsSmoother how = as_news(smoother);
  const npvol::Runtime runtime = npvol::make_runtime(threads);
  const npvol::SemiarchData data = make_data(pairs);
  npvol::require_sizes(shocks.nrow() == data.size() + 1);
  const Rcpp::NumericVector z = pairs["z"];
  const Rcpp::NumericMatrix x = pairs["x"];
  const npvol::Vec pi = npvol::estimate_pi(data, how.h).pi;
  const npvol::NewsTable table(npvol::LocalLikelihood(data, pi, how), runtime);
  const npvol::Vec offset = npvol::multiply(view(x), pi);
  return npvol::map_columns(shocks, data.size() + 1, [&](npvol::Span column) {
    return table.simulate(z[0], offset, column.slice(1, data.size()));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_semiarch_held_out(const Rcpp::List& pairs,
                                          const Rcpp::List& smoother,
                                          int threads) {
  const npvol::NewsSmoother how = as_news(smoother);
  const npvol::SemiarchData data = make_data(pairs);
  const npvol::Vec sorted = npvol::leave_one_out_variance(
      npvol::LocalLikelihood(data, npvol::estimate_pi(data, how.h).pi, how),
      npvol::make_runtime(threads));
  return to_r(data.unsorted(sorted));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_semiarch_variances(const Rcpp::List& pairs,
                                           const Rcpp::List& smoother,
                                           int threads) {
  const npvol::SemiarchData data = make_data(pairs);
  return to_r(data.unsorted(npvol::settled_variances(
      data, as_news(smoother), npvol::make_runtime(threads))));
}

// `variance` is the fit's at each row, and `widths` comes from
// pivot_smoother().
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_semiarch_pivots(const Rcpp::List& pairs,
                               const Rcpp::NumericVector& variance, double h,
                               const Rcpp::List& widths,
                               const Rcpp::NumericVector& at, int threads) {
  const npvol::SemiarchData data = make_data(pairs);
  npvol::require_sizes(variance.size() == data.size());
  return pivots_to_r(npvol::news_pivots(
      data, npvol::estimate_pi(data, h), view(variance),
      npvol::as_smoother(widths, 1), view(at), npvol::make_runtime(threads)));
}

// The band about those centres, as its reach `down` and `up` from each.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_semiarch_bands(const Rcpp::List& pairs,
                              const Rcpp::NumericVector& variance, double h,
                              const Rcpp::List& widths,
                              const Rcpp::NumericVector& at, int threads,
                              const Rcpp::List& settings) {
  const npvol::SemiarchData data = make_data(pairs);
  npvol::require_sizes(variance.size() == data.size());
  const npvol::Runtime runtime = npvol::make_runtime(threads);
  const npvol::Smoother smoother = npvol::as_smoother(widths, 1);
  const npvol::BootstrapOptions options = npvol::as_bootstrap(settings);
  const npvol::NewsPivots pivots =
      npvol::news_pivots(data, npvol::estimate_pi(data, h), view(variance),
                         smoother, view(at), runtime);
  const npvol::Deviations errors = npvol::news_errors(
      data, h, view(variance), pivots, smoother,
      [&](npvol::Span ratios) {
        return npvol::fit_clustering(ratios, options.recursive);
      },
      view(at), options, runtime);
  const npvol::NewsBand band = npvol::news_band(
      errors, pivots.whole.centre, npvol::field<double>(settings, "level"),
      npvol::field<bool>(settings, "simultaneous"), runtime);
  Rcpp::List result = pivots_to_r(pivots);
  result.push_back(to_r(band.se), "se");
  result.push_back(to_r(band.down), "down");
  result.push_back(to_r(band.up), "up");
  return result;
}
