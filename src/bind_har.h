// Conversions for the HAR family.
#ifndef NPVOL_BIND_HAR_H_
#define NPVOL_BIND_HAR_H_

#include <algorithm>

#include "bind.h"
#include "core/har/design.h"
#include "core/har/polynomial.h"
#include "core/har/tvc.h"

namespace npvol {

// `har` holds integer `periods`, and the doubles `z` and `x`, which the result
// views in place.
inline Har as_har(const Rcpp::List& har) {
  const Rcpp::IntegerVector periods = har["periods"];
  require_sizes(Rf_isReal(har["z"]) && Rf_isReal(har["x"]) &&
                periods.size() > 0);
  const Rcpp::NumericVector z = har["z"];
  const Rcpp::NumericMatrix x = har["x"];
  Har out = {{periods.begin(), periods.end()}, view(z), view(x)};
  require_sizes(std::is_sorted(periods.begin(), periods.end()) &&
                periods[0] > 0 && out.rows() > 0 && x.nrow() == z.size());
  return out;
}

inline TvcOptions as_tvc(const Rcpp::List& smoothing) {
  TvcOptions options;
  options.kernel = as_kernel(Rcpp::as<std::string>(smoothing["kernel"]));
  options.linear = Rcpp::as<bool>(smoothing["linear"]);
  options.h = Rcpp::as<double>(smoothing["h"]);
  require_sizes(options.h > 0.0);
  return options;
}

// An empty list, or ascending powers for each of `size` regressors.
inline Powers as_powers(const Rcpp::List& list, Index size) {
  require_sizes(list.size() == 0 || list.size() == size);
  Powers powers;
  for (Index j = 0; j < list.size(); ++j) {
    const Rcpp::IntegerVector own = list[j];
    require_sizes(own.size() > 0 && own[0] >= 0 &&
                  std::is_sorted(own.begin(), own.end()));
    powers.emplace_back(own.begin(), own.end());
  }
  return powers;
}

}  // namespace npvol

#endif  // NPVOL_BIND_HAR_H_
