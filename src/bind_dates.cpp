#include "bind.h"
#include "core/base/dates.h"

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_iso_days(const Rcpp::CharacterVector& text) {
  npvol::Vec days(text.size());
  const SEXP* cells = STRING_PTR_RO(text);
  for (npvol::Index i = 0; i < npvol::length(days); ++i) {
    days[i] = npvol::iso_day(CHAR(cells[i]));
  }
  return npvol::to_r(days);
}
