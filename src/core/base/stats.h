// Small summaries of a vector.
#ifndef NPVOL_CORE_BASE_STATS_H_
#define NPVOL_CORE_BASE_STATS_H_

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"

namespace npvol {

// Four running sums, so that no addition waits for the one before.
template <typename Term>
double sum_of(Span values, const Term& term) {
  double sums[4] = {};
  Index i = 0;
  for (; i + 4 <= values.size(); i += 4) {
    sums[0] += term(values[i]);
    sums[1] += term(values[i + 1]);
    sums[2] += term(values[i + 2]);
    sums[3] += term(values[i + 3]);
  }
  for (; i < values.size(); ++i) sums[0] += term(values[i]);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

// The least of the values times `sign`. NaN is passed over.
double least_of(Span values, double sign = 1.0);

inline double greatest_of(Span values) { return -least_of(values, -1.0); }

inline double mean(Span values) {
  return sum_of(values, [](double v) { return v; }) /
         static_cast<double>(values.size());
}

inline double mean_square(Span values, double centre = 0.0) {
  return sum_of(values,
                [centre](double v) { return (v - centre) * (v - centre); }) /
         static_cast<double>(values.size());
}

inline double variance_of(Span values) {
  return mean_square(values, mean(values));
}

inline Vec less(Span values, double level) {
  Vec out(values.begin(), values.end());
  write_scaled(out, level, 1.0, out.data());
  return out;
}

inline Vec difference(Span from, Vec taken) {
  for (Index t = 0; t < length(taken); ++t) taken[t] = from[t] - taken[t];
  return taken;
}

inline Vec times(Vec values, double factor) {
  write_scaled(values, 0.0, factor, values.data());
  return values;
}

inline Vec squares_of(Span values) {
  Vec out(values.begin(), values.end());
  multiply_each(out, out, out.data());
  return out;
}

// The order statistic of rank level * (n + 1), as the bootstrap needs. It
// reorders the values.
inline double order_quantile(Vec& values, double level) {
  const double rank =
      std::ceil(level * static_cast<double>(values.size() + 1) - 1e-9);
  const auto at =
      values.begin() +
      std::clamp<Index>(static_cast<Index>(rank), 1, length(values)) - 1;
  std::nth_element(values.begin(), at, values.end());
  return *at;
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_STATS_H_
