#include "bind.h"
#include "core/base/dates.h"

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_iso_days(const Rcpp::CharacterVector& text) {
  npvol::Vec days(text.size());
  for (npvol::Index i = 0; i < npvol::length(days); ++i) {
    days[i] = npvol::iso_day(CHAR(STRING_ELT(text, i)));
  }
  return npvol::to_r(days);
}
