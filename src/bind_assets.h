// What the bindings of many assets share. Dates and assets count from zero.
#ifndef NPVOL_BIND_ASSETS_H_
#define NPVOL_BIND_ASSETS_H_

#include "bind.h"
#include "core/assets/covariance.h"
#include "core/assets/standardise.h"

namespace npvol {

// The list keeps the matrix alive.
inline MatrixView matrix_in(const Rcpp::List& list, const char* name,
                            Index rows, Index cols) {
  require_sizes(TYPEOF(list[name]) == REALSXP);
  const MatrixView values = view(field<Rcpp::NumericMatrix>(list, name));
  require_sizes(values.rows() == rows && values.cols() == cols);
  return values;
}

inline MatrixView matrix_in(const Rcpp::List& list, const char* name,
                            MatrixView like) {
  return matrix_in(list, name, like.rows(), like.cols());
}

inline MatrixView view_closes(const Rcpp::NumericMatrix& closes) {
  require_sizes(closes.size() > 0 &&
                are_finite({closes.begin(), closes.size()}));
  return view(closes);
}

inline Reach reach_in(const Rcpp::List& horizon) {
  const Reach reach = {field<int>(horizon, "first"),
                       field<int>(horizon, "last")};
  require_sizes(reach.first >= 1 && reach.last >= reach.first);
  return reach;
}

// Places that ascend, and lie under `count`.
inline std::vector<Index> places_under(const Rcpp::IntegerVector& places,
                                       Index count) {
  require_sizes(places.size() > 0 && places[0] >= 0 &&
                places[places.size() - 1] < count &&
                std::adjacent_find(places.begin(), places.end(),
                                   std::greater_equal<>()) == places.end());
  return {places.begin(), places.end()};
}

// The days of so many dates, or none.
inline Span view_days(const Rcpp::NumericVector& days, Index dates) {
  require_sizes((days.size() == 0 || days.size() == dates) &&
                are_days(view(days)) &&
                std::is_sorted(days.begin(), days.end()));
  return view(days);
}

// Each of the `horizons` has its reach, its `variances` and any `events`.
inline Outlook outlook_in(const Rcpp::List& horizons, Index rows, Index cols) {
  Outlook outlook;
  for (const Rcpp::List horizon : horizons) {
    outlook.reaches.push_back(reach_in(horizon));
    outlook.variances.push_back(matrix_in(horizon, "variances", rows, cols));
    if (horizon.containsElementNamed("events"))
      outlook.events.push_back(matrix_in(horizon, "events", rows, cols));
  }
  require_sizes(
      horizons.size() > 0 &&
      (outlook.events.empty() || length(outlook.events) == horizons.size()));
  return outlook;
}

inline CorrelationFilter filter_of(const Rcpp::List& data, MatrixView closes) {
  return {standardise(matrix_in(data, "returns", closes),
                      matrix_in(data, "variances", closes), 4.0),
          closes};
}

}  // namespace npvol

#endif  // NPVOL_BIND_ASSETS_H_
