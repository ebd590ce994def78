// Conversions for the HAR family.
#ifndef NPVOL_BIND_HAR_H_
#define NPVOL_BIND_HAR_H_

#include <algorithm>

#include "bind_window.h"
#include "core/models/har/forecast.h"
#include "core/models/tvc/model.h"
#include "core/models/tvc/polynomial.h"

namespace npvol {

inline std::vector<Index> as_periods(const Rcpp::List& list, Index rows) {
  const Rcpp::IntegerVector periods = list["periods"];
  require_sizes(periods.size() > 0 && periods[0] > 0 &&
                std::is_sorted(periods.begin(), periods.end()) &&
                periods[periods.size() - 1] < rows);
  return {periods.begin(), periods.end()};
}

inline HarForm as_form(const Rcpp::List& model, Index rows) {
  return {as_periods(model, rows),
          as_entry<Transform>(field<std::string>(model, "transform"),
                              {"none", "log", "sqrt"})};
}

// `har` holds integer `periods`, and the doubles `z` and `x`, which the result
// views in place.
inline Har as_har(const Rcpp::List& har) {
  require_sizes(Rf_isReal(har["z"]) && Rf_isReal(har["x"]));
  const Rcpp::NumericVector z = har["z"];
  const Rcpp::NumericMatrix x = har["x"];
  require_sizes(x.nrow() == z.size());
  return {as_periods(har, z.size()), view(z), view(x)};
}

inline TvcOptions as_tvc(const Rcpp::List& smoothing) {
  TvcOptions options;
  options.kernel = as_kernel(Rcpp::as<std::string>(smoothing["kernel"]));
  options.linear = Rcpp::as<bool>(smoothing["linear"]);
  options.h = Rcpp::as<double>(smoothing["h"]);
  require_sizes(options.h > 0.0);
  return options;
}

inline TvcSpec as_tvc_spec(const Rcpp::List& model, Index rows) {
  return {as_form(model, rows), as_tvc(model), field<bool>(model, "stable")};
}

// An empty list, or ascending powers for each of `size` regressors.
inline Powers as_powers(const Rcpp::List& list, Index size) {
  require_sizes(list.size() == 0 || list.size() == size);
  Powers powers;
  for (Index j = 0; j < list.size(); ++j) {
    const Rcpp::IntegerVector term = list[j];
    require_sizes(term.size() > 0 && term[0] >= 0 &&
                  std::is_sorted(term.begin(), term.end()));
    powers.emplace_back(term.begin(), term.end());
  }
  return powers;
}

}  // namespace npvol

#endif  // NPVOL_BIND_HAR_H_
