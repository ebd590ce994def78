#include "bind_assets.h"

#include "core/assets/closes.h"
#include "core/assets/pool.h"
#include "core/assets/schedule.h"
#include "core/assets/twins.h"

using npvol::Index;
using npvol::Matrix;
using npvol::matrix_in;
using npvol::MatrixView;
using npvol::reach_in;
using npvol::require_sizes;
using npvol::to_r;
using npvol::view;
using npvol::view_closes;
using Rcpp::Named;

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_closing_groups(const Rcpp::NumericMatrix& returns,
                                       int first, int threads) {
  require_sizes(first >= 0 && first < returns.nrow());
  return to_r(npvol::closing_groups(view(returns), first,
                                    npvol::make_runtime(threads)));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_pool(const Rcpp::List& data, const Rcpp::NumericMatrix& closes,
                    const Rcpp::NumericVector& days,
                    const Rcpp::List& horizons) {
  const MatrixView order = view_closes(closes);
  require_sizes(days.size() == order.rows() && npvol::are_days(view(days)) &&
                std::is_sorted(days.begin(), days.end()));
  const npvol::News news({matrix_in(data, "forecasts", order),
                          matrix_in(data, "ratios", order),
                          matrix_in(data, "shocks", order), order, view(days)});
  Rcpp::List out(horizons.size());
  for (Index k = 0; k < out.size(); ++k) {
    const Rcpp::List horizon = horizons[k];
    const MatrixView targets = matrix_in(horizon, "targets", order);
    for (Index i = 0; i < targets.cols(); ++i) {
      for (const double target : targets.col(i))
        require_sizes(!(target < 0.0 || target >= closes.nrow()));
    }
    const npvol::Pooled pooled = npvol::pool(
        news, {reach_in(horizon), matrix_in(horizon, "ratios", order), targets},
        npvol::make_runtime());
    out[k] = Rcpp::List::create(Named("factors") = to_r(pooled.factors),
                                Named("effects") = to_r(pooled.effects));
  }
  return out;
}

// Each of the `forecasts` has a matrix of `variances`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_align_twins(const Rcpp::NumericMatrix& returns,
                           const Rcpp::List& forecasts) {
  std::vector<MatrixView> variances;
  for (const Rcpp::List one : forecasts)
    variances.push_back(matrix_in(one, "variances", view(returns)));
  require_sizes(!variances.empty());
  return to_r(
      npvol::align_twins(view(returns), variances, npvol::make_runtime()));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_trading_steps(const Rcpp::NumericMatrix& returns,
                             const Rcpp::NumericVector& days,
                             const Rcpp::IntegerVector& dates,
                             const Rcpp::IntegerVector& origins,
                             const Rcpp::List& horizons) {
  std::vector<npvol::Reach> reaches;
  for (const Rcpp::List horizon : horizons)
    reaches.push_back(reach_in(horizon));
  return to_r(npvol::trading_steps(
      view(returns), npvol::view_days(days, returns.nrow()),
      npvol::places_under(dates, returns.nrow()),
      npvol::places_under(origins, returns.nrow()), reaches));
}

// The matrices of the `dates`, one after another, for the horizon at this
// `place`. `days` has the trading days by those dates and the assets.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_covariances(const Rcpp::List& data,
                                    const Rcpp::NumericMatrix& closes,
                                    const Rcpp::IntegerVector& dates,
                                    const Rcpp::List& horizons, int place,
                                    const Rcpp::NumericMatrix& days) {
  const MatrixView order = view_closes(closes);
  const std::vector<Index> origins = npvol::places_under(dates, order.rows());
  const npvol::Outlook outlook =
      npvol::outlook_in(horizons, order.rows(), order.cols());
  require_sizes(place >= 0 && place < horizons.size() &&
                days.nrow() == dates.size() && days.ncol() == order.cols());
  npvol::CorrelationFilter filter = npvol::filter_of(data, order);
  const npvol::Runtime runtime = npvol::make_runtime();
  Rcpp::NumericVector out(dates.size() * order.cols() * order.cols());
  double* to = out.begin();
  npvol::Vec own(order.cols());
  for (Index row = 0; row < npvol::length(origins); ++row) {
    runtime.poll();
    filter.advance_to(origins[row], runtime);
    for (Index i = 0; i < order.cols(); ++i) own[i] = view(days)(row, i);
    const Matrix found =
        npvol::covariance_of(filter, outlook, origins[row], place, own);
    for (const double value : found.values())
      *to++ = std::isnan(value) ? NA_REAL : value;
  }
  return out;
}
