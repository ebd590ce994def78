#include "core/semiarch/grid.h"

#include <algorithm>
#include <cmath>

#include "core/base/simd.h"

namespace npvol {
namespace {

constexpr Index kPacks = 6;
constexpr Index kWidth = kPacks * kLanes;
constexpr double kSpacing = 0.45;  // In bandwidths.

NPVOL_CLONES void spread_and_read(const std::vector<Index>& rows,
                                  const Index* first, const double* weights,
                                  Span values, double* grid, double* out) {
  const Index n = length(rows);
  Pack weight = {};
  for (Index i = 0; i < n;) {
    const Index point = first[rows[i]];
    Pack sums[kPacks] = {};
#pragma GCC unroll 6
    for (Index p = 0; p < kPacks; ++p) load(sums[p], grid + point + p * kLanes);
    for (; i < n && first[rows[i]] == point; ++i) {
#pragma GCC unroll 6
      for (Index p = 0; p < kPacks; ++p) {
        load(weight, weights + rows[i] * kWidth + p * kLanes);
        sums[p] += weight * values[i];
      }
    }
#pragma GCC unroll 6
    for (Index p = 0; p < kPacks; ++p)
      store(grid + point + p * kLanes, sums[p]);
  }
  for (Index i = 0; i < n; ++i) {
    Pack sum = {};
#pragma GCC unroll 6
    for (Index p = 0; p < kPacks; ++p) {
      Pack mass = {};
      load(mass, grid + first[rows[i]] + p * kLanes);
      load(weight, weights + rows[i] * kWidth + p * kLanes);
      sum += weight * mass;
    }
    out[i] = total(sum);
  }
}

}  // namespace

GaussianGrid::GaussianGrid(Span z, const std::vector<Index>& order, double h)
    : first_(order.size()), weights_(order.size() * kWidth) {
  const double inverse = std::min(1.0 / (kSpacing * h), 1e300);
  double anchor = z[0];
  Index start = 0;
  for (Index i = 0; i < z.size(); ++i) {
    // A wide gap gets no points, so there are never more than 25 for each row.
    if (i > 0 && (z[i] - z[i - 1]) * inverse > kWidth) {
      anchor = z[i];
      start = points_;
    }
    const double place = (z[i] - anchor) * inverse;
    const auto cell = static_cast<Index>(place);
    first_[order[i]] = start + cell;
    points_ = start + cell + kWidth;
    const double middle =
        place - static_cast<double>(cell) + 0.5 * (kWidth - 2);
    for (int k = 0; k < kWidth; ++k) {
      const double u = kSpacing * (middle - k);
      weights_[order[i] * kWidth + k] = -u * u;
    }
  }
  exp_in_place(weights_.data(), length(weights_));
}

Vec GaussianGrid::sums(const std::vector<Index>& rows, Span values) const {
  Vec grid(points_, 0.0);
  Vec out(rows.size());
  spread_and_read(rows, first_.data(), weights_.data(), values, grid.data(),
                  out.data());
  return out;
}

}  // namespace npvol
