// Small summaries of a vector.
#ifndef NPVOL_CORE_BASE_STATS_H_
#define NPVOL_CORE_BASE_STATS_H_

#include <algorithm>
#include <cmath>

#include "core/base/types.h"

namespace npvol {

inline double mean(Span values) {
  double sum = 0.0;
  for (const double value : values) sum += value;
  return sum / static_cast<double>(values.size());
}

inline double mean_square(Span values, double centre = 0.0) {
  double sum = 0.0;
  for (const double value : values) sum += (value - centre) * (value - centre);
  return sum / static_cast<double>(values.size());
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

// Sums logarithms by multiplying, and takes a logarithm only when the product
// nears the end of the range of a double.
class LogSum {
 public:
  void add(double value) {
    const double next = product_ * value;
    if (next > 1e-200 && next < 1e200) {
      product_ = next;
    } else {
      sum_ += std::log(product_) + std::log(value);
      product_ = 1.0;
    }
  }
  double value() const { return sum_ + std::log(product_); }

 private:
  double product_ = 1.0;
  double sum_ = 0.0;
};

// The mean of target / variance + log(variance), which is QLIKE up to a
// constant and is defined at a zero target. NaN targets are passed over; a
// variance that is not positive gives infinity.
inline double quasi_likelihood_loss(Span target, Span variance) {
  LogSum logs;
  double ratios = 0.0;
  Index used = 0;
  for (Index i = 0; i < target.size(); ++i) {
    if (std::isnan(target[i])) continue;
    if (!(variance[i] > 0.0)) return kInf;
    logs.add(variance[i]);
    ratios += target[i] / variance[i];
    ++used;
  }
  return used > 0 ? (ratios + logs.value()) / static_cast<double>(used) : kInf;
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_STATS_H_
