#include "core/models/semiarch/grid.h"

#include <algorithm>
#include <cmath>

#include "core/base/simd.h"

namespace npvol {
namespace {

constexpr Index kPacks = 6;
constexpr Index kWidth = kPacks * kLanes;
constexpr double kSpacing = 0.45;  // In bandwidths.

// Rows that share their points go together, and all columns while those rows'
// weights are at hand.
NPVOL_CLONES void spread(const std::vector<Index>& places, const Index* first,
                         const double* weights, MatrixView values,
                         Matrix& grid) {
  const Index n = length(places);
  for (Index from = 0, to = 0; from < n; from = to) {
    const Index point = first[places[from]];
    while (to < std::min(n, from + 64) && first[places[to]] == point) ++to;
    for (Index j = 0; j < values.cols(); ++j) {
      Pack sums[kPacks] = {};
#pragma GCC unroll 6
      for (Index p = 0; p < kPacks; ++p)
        load(sums[p], &grid(point + p * kLanes, j));
      for (Index i = from; i < to; ++i) {
#pragma GCC unroll 6
        for (Index p = 0; p < kPacks; ++p) {
          Pack weight = {};
          load(weight, weights + places[i] * kWidth + p * kLanes);
          sums[p] += weight * values(i, j);
        }
      }
#pragma GCC unroll 6
      for (Index p = 0; p < kPacks; ++p)
        store(&grid(point + p * kLanes, j), sums[p]);
    }
  }
}

NPVOL_CLONES void read_back(const std::vector<Index>& places,
                            const Index* first, const double* weights,
                            MatrixView grid, double* out) {
  const Index n = length(places);
  for (Index i = 0; i < n; ++i) {
    Pack weight[kPacks] = {};
#pragma GCC unroll 6
    for (Index p = 0; p < kPacks; ++p)
      load(weight[p], weights + places[i] * kWidth + p * kLanes);
    for (Index j = 0; j < grid.cols(); ++j) {
      Pack sum = {};
#pragma GCC unroll 6
      for (Index p = 0; p < kPacks; ++p) {
        Pack mass = {};
        load(mass, grid.col(j).begin() + first[places[i]] + p * kLanes);
        sum += weight[p] * mass;
      }
      out[i + j * n] = total(sum);
    }
  }
}

}  // namespace

GaussianGrid::GaussianGrid(Span z, const std::vector<Index>& order, double h)
    : place_(order.size()),
      first_(order.size()),
      weights_(order.size() * kWidth) {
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
    place_[order[i]] = i;
    first_[i] = start + cell;
    points_ = start + cell + kWidth;
    const double middle =
        place - static_cast<double>(cell) + 0.5 * (kWidth - 2);
    for (int k = 0; k < kWidth; ++k) {
      const double u = kSpacing * (middle - k);
      weights_[i * kWidth + k] = -u * u;
    }
  }
  exp_in_place(weights_.data(), length(weights_));
}

Matrix GaussianGrid::sums(const std::vector<Index>& rows,
                          MatrixView values) const {
  std::vector<Index> places(rows.size());
  for (Index i = 0; i < length(rows); ++i) places[i] = place_[rows[i]];
  Matrix grid(points_, values.cols());
  spread(places, first_.data(), weights_.data(), values, grid);
  Matrix out(values.rows(), values.cols());
  read_back(places, first_.data(), weights_.data(), grid, &out(0, 0));
  return out;
}

}  // namespace npvol
