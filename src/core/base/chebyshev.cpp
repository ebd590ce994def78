#include "core/base/chebyshev.h"

#include <cmath>

#include "core/base/simd.h"

namespace npvol {
namespace {

constexpr double kPi = 3.141592653589793;

// Clenshaw's recurrence, on several packs at once so that none waits for
// another.
NPVOL_CLONES void sum_series(Span coefficients, Span at, double centre,
                             double scale, double* out) {
  constexpr Index kPacks = 4;
  for (Index i = 0; i < at.size(); i += kPacks * kLanes) {
    Pack t[kPacks] = {};
    Pack next[kPacks] = {};
    Pack after[kPacks] = {};
    const Index left = at.size() - i;
    for (Index p = 0; p < kPacks && p * kLanes < left; ++p) {
      load(t[p], at.begin() + i + p * kLanes, left - p * kLanes, centre);
      t[p] = (t[p] - centre) * (2.0 * scale);
    }
    for (Index k = coefficients.size() - 1; k > 0; --k) {
#pragma GCC unroll 4
      for (Index p = 0; p < kPacks; ++p) {
        const Pack current = (coefficients[k] - after[p]) + t[p] * next[p];
        after[p] = next[p];
        next[p] = current;
      }
    }
#pragma GCC unroll 4
    for (Index p = 0; p < kPacks; ++p) {
      const Pack value = (coefficients[0] - after[p]) + 0.5 * t[p] * next[p];
      if (p * kLanes < left)
        store(out + i + p * kLanes, value, left - p * kLanes);
    }
  }
}

}  // namespace

Vec Chebyshev::nodes(double lower, double upper, Index count) {
  Vec points(count);
  for (Index j = 0; j < count; ++j) {
    const double angle =
        kPi * static_cast<double>(j) / static_cast<double>(count - 1);
    points[j] = 0.5 * (upper + lower) + 0.5 * (upper - lower) * std::cos(angle);
  }
  return points;
}

Chebyshev::Chebyshev(double lower, double upper, Span values)
    : centre_(0.5 * (upper + lower)),
      scale_(upper > lower ? 2.0 / (upper - lower) : 0.0),
      coefficients_(values.size(), 0.0) {
  const Index last = values.size() - 1;
  const Vec cosine = nodes(-1.0, 1.0, values.size());
  for (Index k = 0; k <= last; ++k) {
    double sum =
        0.5 * (values[0] + (k % 2 == 0 ? values[last] : -values[last]));
    Index turn = 0;  // j * k, modulo a full circle.
    for (Index j = 1; j < last; ++j) {
      turn += k;
      if (turn >= 2 * last) turn -= 2 * last;
      sum += values[j] * cosine[turn <= last ? turn : 2 * last - turn];
    }
    coefficients_[k] =
        sum * (k == 0 || k == last ? 1.0 : 2.0) / static_cast<double>(last);
  }
}

double Chebyshev::tail() const {
  const auto end = coefficients_.end();
  return std::abs(end[-1]) + std::abs(end[-2]) + std::abs(end[-3]);
}

Vec Chebyshev::operator()(Span at) const {
  Vec values(at.size());
  sum_series(coefficients_, at, centre_, scale_, values.data());
  return values;
}

}  // namespace npvol
