// Conversions between R objects and the core's types.
#ifndef NPVOL_BIND_H_
#define NPVOL_BIND_H_

#include <Rcpp/Lightest>
#include <algorithm>
#include <cmath>
#include <string>

#include "core/base/runtime.h"
#include "core/base/search.h"
#include "core/base/status.h"
#include "core/infer/bands.h"
#include "core/smooth/kernel.h"

namespace npvol {

inline Span view(const Rcpp::NumericVector& values) {
  return {values.begin(), values.size()};
}

inline MatrixView view(const Rcpp::NumericMatrix& values) {
  return {values.begin(), values.nrow(), values.ncol()};
}

// A saved fit can be edited by hand, and the core trusts its sizes.
inline void require_sizes(bool consistent) {
  if (!consistent) Rcpp::stop("The parts of this object do not fit together.");
}

inline Runtime make_runtime(int threads = 1) {
  return {threads, [] { Rcpp::checkUserInterrupt(); }};
}

// For work that polls often: a short series is done before anyone could
// interrupt.
inline Runtime runtime_for(Index rows) {
  return rows > 20000 ? make_runtime() : Runtime();
}

inline Kernel as_kernel(const std::string& name) {
  if (name == "gaussian") return Kernel::kGaussian;
  if (name == "epanechnikov") return Kernel::kEpanechnikov;
  if (name == "triweight") return Kernel::kTriweight;
  Rcpp::stop("Unknown kernel.");
}

// The core marks a missing value by NaN, and R by NA.
inline Rcpp::NumericVector to_r(const Vec& values) {
  Rcpp::NumericVector out(Rcpp::no_init(length(values)));
  double* to = out.begin();
  prefer_large_pages(to, values.size() * sizeof(double));
  for (const double value : values) *to++ = std::isnan(value) ? NA_REAL : value;
  return out;
}

inline Rcpp::NumericVector to_r(const Matrix& values) {
  Rcpp::NumericVector out = to_r(values.values());
  out.attr("dim") = Rcpp::Dimension(values.rows(), values.cols());
  return out;
}

inline Rcpp::CharacterVector to_r(const std::vector<Status>& status) {
  const Rcpp::CharacterVector words(kStatusText.begin(), kStatusText.end());
  Rcpp::CharacterVector out(length(status));
  for (Index i = 0; i < length(status); ++i) {
    SET_STRING_ELT(out, i, STRING_ELT(words, static_cast<Index>(status[i])));
  }
  return out;
}

inline std::string to_r(Status status) {
  return kStatusText[static_cast<Index>(status)];
}

// A matrix of the points of a search and their values.
inline Rcpp::NumericVector to_r(const std::vector<Point>& grid) {
  Matrix table(length(grid), 2);
  for (Index i = 0; i < length(grid); ++i) {
    table(i, 0) = grid[i].at;
    table(i, 1) = grid[i].value;
  }
  return to_r(table);
}

// A search over the log of the multiple of a pilot bandwidth.
inline Rcpp::List to_r(const Search& search, double pilot) {
  return Rcpp::List::create(Rcpp::Named("h") = pilot * std::exp(search.best.at),
                            Rcpp::Named("edge") = search.edge,
                            Rcpp::Named("score") = search.best.value,
                            Rcpp::Named("grid") = to_r(search.grid));
}

// Applies f, which returns `rows` numbers, to each column.
template <typename Function>
Rcpp::NumericVector map_columns(const Rcpp::NumericMatrix& columns, Index rows,
                                const Function& f) {
  Matrix out(rows, columns.ncol());
  for (Index j = 0; j < out.cols(); ++j) {
    const Vec column = f(view(columns).col(j));
    std::copy(column.begin(), column.end(), &out(0, j));
  }
  return to_r(out);
}

// `settings` comes from bootstrap_settings() in R.
inline BootstrapOptions as_bootstrap(const Rcpp::List& settings) {
  return {Rcpp::as<int>(settings["draws"]),
          static_cast<std::uint64_t>(Rcpp::as<double>(settings["seed"])),
          Rcpp::as<bool>(settings["recursive"])};
}

inline Rcpp::List band_to_r(const Deviations& deviations, Index curves,
                            const Rcpp::List& settings,
                            const Runtime& runtime) {
  const Band band =
      make_band(deviations, curves, Rcpp::as<double>(settings["level"]),
                Rcpp::as<bool>(settings["simultaneous"]), runtime);
  return Rcpp::List::create(Rcpp::Named("se") = to_r(band.se),
                            Rcpp::Named("half_width") = to_r(band.half_width));
}

}  // namespace npvol

#endif  // NPVOL_BIND_H_
