#include "bind.h"
#include "core/assets/closes.h"
#include "core/assets/correlation.h"
#include "core/assets/pool.h"
#include "core/assets/standardise.h"

using npvol::Index;
using npvol::Matrix;
using npvol::MatrixView;
using npvol::require_sizes;
using npvol::to_r;
using npvol::view;
using Rcpp::Named;

namespace {

// The list keeps the matrix alive. All have the shape of `closes`.
MatrixView matrix_in(const Rcpp::List& list, const char* name,
                     MatrixView closes) {
  require_sizes(TYPEOF(list[name]) == REALSXP);
  const MatrixView values = view(npvol::field<Rcpp::NumericMatrix>(list, name));
  require_sizes(values.rows() == closes.rows() &&
                values.cols() == closes.cols());
  return values;
}

MatrixView view_closes(const Rcpp::NumericMatrix& closes) {
  require_sizes(closes.size() > 0 &&
                npvol::are_finite({closes.begin(), closes.size()}));
  return view(closes);
}

npvol::Reach reach_in(const Rcpp::List& horizon) {
  const npvol::Reach reach = {npvol::field<int>(horizon, "first"),
                              npvol::field<int>(horizon, "last")};
  require_sizes(reach.first >= 1 && reach.last >= reach.first);
  return reach;
}

npvol::CorrelationFilter filter_of(const Rcpp::List& data, MatrixView closes,
                                   const Rcpp::IntegerVector& dates) {
  require_sizes(dates.size() > 0 &&
                std::is_sorted(dates.begin(), dates.end()) && dates[0] >= 0 &&
                dates[dates.size() - 1] < closes.rows());
  return {npvol::standardise(matrix_in(data, "returns", closes),
                             matrix_in(data, "variances", closes), 4.0),
          closes};
}

}  // namespace

// Dates count from zero in this file.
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

// The matrices of the `dates`, one after another.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_covariances(const Rcpp::List& data,
                                    const Rcpp::NumericMatrix& closes,
                                    const Rcpp::IntegerVector& dates,
                                    const Rcpp::List& horizon) {
  const MatrixView order = view_closes(closes);
  const MatrixView deviations = matrix_in(horizon, "deviations", order);
  npvol::CorrelationFilter filter = filter_of(data, order, dates);
  const npvol::Runtime runtime = npvol::make_runtime();
  Rcpp::NumericVector out(dates.size() * order.cols() * order.cols());
  double* to = out.begin();
  npvol::Vec row(order.cols());
  for (const Index date : dates) {
    runtime.poll();
    filter.advance_to(date, runtime);
    for (Index i = 0; i < order.cols(); ++i) row[i] = deviations(date, i);
    const Matrix found = npvol::covariance_of(filter, row, reach_in(horizon));
    for (const double value : found.values())
      *to++ = std::isnan(value) ? NA_REAL : value;
  }
  return out;
}

// The `variances` by date and horizon, and each asset's `parts` of the last.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_portfolio(const Rcpp::List& data,
                         const Rcpp::NumericMatrix& closes,
                         const Rcpp::IntegerVector& dates,
                         const Rcpp::List& horizons,
                         const Rcpp::NumericVector& weights) {
  const MatrixView order = view_closes(closes);
  require_sizes(weights.size() == order.cols());
  std::vector<npvol::Reach> reaches;
  std::vector<MatrixView> deviations;
  for (const Rcpp::List horizon : horizons) {
    reaches.push_back(reach_in(horizon));
    deviations.push_back(matrix_in(horizon, "deviations", order));
  }
  npvol::CorrelationFilter filter = filter_of(data, order, dates);
  const npvol::Runtime runtime = npvol::make_runtime();
  Matrix variances(dates.size(), horizons.size());
  Matrix exposures(order.cols(), horizons.size());
  Matrix parts;
  for (Index d = 0; d < dates.size(); ++d) {
    filter.advance_to(dates[d], runtime);
    for (Index k = 0; k < exposures.cols(); ++k) {
      for (Index i = 0; i < exposures.rows(); ++i)
        exposures(i, k) = weights[i] * deviations[k](dates[d], i);
    }
    parts = npvol::variance_parts(filter, exposures, reaches);
    for (Index k = 0; k < parts.cols(); ++k) {
      for (Index i = 0; i < parts.rows(); ++i) {
        if (weights[i] != 0.0) variances(d, k) += parts(i, k);
      }
    }
  }
  return Rcpp::List::create(Named("variances") = to_r(variances),
                            Named("parts") = to_r(parts));
}
