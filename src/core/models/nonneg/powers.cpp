#include "core/models/nonneg/powers.h"

#include <algorithm>
#include <cmath>

#include "core/base/simd.h"

namespace npvol {
namespace {

constexpr Index kTerms = 12;

// Replaces x by x^power, capped short of overflow.
NPVOL_INLINE void take_power(Pack& x, double power) {
  const Pack cap = Pack{} + 700.0;
  take_log(x);
  x *= power;
  x = x < cap ? x : cap;
  take_exp(x);
}

// Adds 1, s, s^2, ... to the moments of each offset's group.
NPVOL_CLONES void add_moments(Span offsets, const std::vector<Index>& groups,
                              double* moments) {
  for (Index i = 0; i < offsets.size(); ++i) {
    const double s = offsets[i];
    const double square = s * s;
    Pack powers = {1.0, s, square, square * s};
#pragma GCC unroll 3
    for (Index k = 0; k < kTerms; k += kLanes, powers *= square * square) {
      Pack sum = {};
      load(sum, moments + groups[i] * kTerms + k);
      sum += powers;
      store(moments + groups[i] * kTerms + k, sum);
    }
  }
}

NPVOL_CLONES double sum_series(Span centres, Span scales, const Matrix& series,
                               double base, double power) {
  Pack sum = {};
  for (Index g = 0; g < centres.size(); g += kLanes) {
    Pack level = {};
    Pack ratio = {};
    load(level, centres.begin() + g);
    load(ratio, scales.begin() + g);
    level += base;
    ratio /= level;
    Pack value = {};
    for (Index k = series.cols() - 1; k >= 0; --k) {
      Pack coefficient = {};
      load(coefficient, series.col(k).begin() + g);
      value = value * ratio + coefficient;
    }
    take_power(level, power);
    sum += level * value;
  }
  return total(sum);
}

}  // namespace

PowerSums::PowerSums(Span values, double power, double least) : power_(power) {
  // Within a group, least + v spans this much in logs.
  const double width = std::min(0.25, 0.5 / (std::abs(power) + 1.0));
  Vec places(values.begin(), values.end());
  for (double& place : places) place += least;
  log_in_place(places.data(), length(places));
  const double start = std::log(least);
  const double span =
      (*std::max_element(places.begin(), places.end()) - start) / width;
  const bool grouped = span < static_cast<double>(values.size()) / 3.0;
  const Index count = grouped ? static_cast<Index>(span) + 1 : values.size();
  const Index padded = (count + kLanes - 1) / kLanes * kLanes;
  centres_.assign(padded, grouped ? 0.0 : values[0]);
  scales_.assign(padded, 0.0);
  series_ = Matrix(padded, grouped ? kTerms : 1);
  if (!grouped) {
    std::copy(values.begin(), values.end(), centres_.begin());
    std::fill_n(&series_(0, 0), count, 1.0);
    return;
  }

  Vec inverses(count);
  const double growth = std::exp(width);
  double level = least * std::exp(0.5 * width);
  for (Index g = 0; g < count; ++g, level *= growth) {
    centres_[g] = level - least;
    scales_[g] = level;
    inverses[g] = 1.0 / level;
  }
  std::vector<Index> groups(values.size());
  const double per_width = 1.0 / width;
  for (Index i = 0; i < values.size(); ++i) {
    const Index g = groups[i] = std::min(
        static_cast<Index>((places[i] - start) * per_width), count - 1);
    places[i] = (values[i] - centres_[g]) * inverses[g];
  }
  Matrix moments(kTerms, count);
  add_moments(places, groups, &moments(0, 0));
  double binomial = 1.0;
  for (int k = 0; k < kTerms; ++k) {
    for (Index g = 0; g < count; ++g) series_(g, k) = binomial * moments(k, g);
    binomial *= (power - k) / (k + 1);
  }
}

double PowerSums::operator()(double base) const {
  return sum_series(centres_, scales_, series_, base, power_);
}

}  // namespace npvol
