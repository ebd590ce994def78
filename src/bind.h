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
#include "core/smooth/pivot.h"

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

inline Span view_series(const Rcpp::NumericVector& values) {
  require_sizes(values.size() > 2);
  return view(values);
}

inline bool are_finite(Span values) {
  return std::all_of(values.begin(), values.end(),
                     [](double value) { return std::isfinite(value); });
}

// Days since 1970-01-01 that the calendar can walk through.
inline bool are_days(Span days) {
  return std::all_of(days.begin(), days.end(),
                     [](double day) { return std::abs(day) < 1e8; });
}

inline Runtime make_runtime(int threads = 1) {
  return {threads, [] { Rcpp::checkUserInterrupt(); }};
}

// For work that polls often: a short series is done before anyone could
// interrupt.
inline Runtime runtime_for(Index rows) {
  return rows > 20000 ? make_runtime() : Runtime();
}

template <typename Type>
Type field(const Rcpp::List& list, const char* name) {
  return Rcpp::as<Type>(list[name]);
}

// The entry of an enumeration whose entries have these names, in order.
template <typename Enumeration,
          typename Names = std::initializer_list<const char*>>
Enumeration as_entry(const std::string& name, const Names& names) {
  const auto found = std::find(names.begin(), names.end(), name);
  require_sizes(found != names.end());
  return static_cast<Enumeration>(found - names.begin());
}

inline Kernel as_kernel(const std::string& name) {
  return as_entry<Kernel>(name, {"gaussian", "epanechnikov", "triweight"});
}

// `how` comes from smoother() in R.
inline Smoother as_smoother(const Rcpp::List& how, Index covariates) {
  Smoother out = {field<Vec>(how, "h"), {}};
  require_sizes(length(out.h) == covariates && covariates > 0);
  out.options.kernel = as_kernel(field<std::string>(how, "kernel"));
  out.options.method = as_entry<Method>(
      field<std::string>(how, "method"),
      {"constant", "linear", "exponential", "tilted", "log-linear"});
  out.options.min_points = field<int>(how, "min_points");
  out.options.variance = field<bool>(how, "variance");
  return out;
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

inline Rcpp::List to_r(const std::vector<Matrix>& matrices) {
  Rcpp::List out(length(matrices));
  for (Index k = 0; k < length(matrices); ++k) out[k] = to_r(matrices[k]);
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

inline Rcpp::List to_r(const Smooth& fit) {
  return Rcpp::List::create(Rcpp::Named("estimate") = to_r(fit.estimate),
                            Rcpp::Named("mass") = to_r(fit.mass),
                            Rcpp::Named("status") = to_r(fit.status));
}

// From residual_clustering() in R.
inline Clustering as_clustering(const Rcpp::List& found) {
  return {field<double>(found, "alpha"), field<double>(found, "persistence")};
}

inline Rcpp::List to_r(const Pivots& pivots) {
  return Rcpp::List::create(Rcpp::Named("centre") = to_r(pivots.centre),
                            Rcpp::Named("leverage") = to_r(pivots.leverage),
                            Rcpp::Named("squares") = to_r(pivots.squares),
                            Rcpp::Named("cubes") = to_r(pivots.cubes));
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
