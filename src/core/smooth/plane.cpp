#include "core/smooth/plane.h"

#include <cmath>

#include "core/base/simd.h"

namespace npvol {
namespace {

constexpr Index kPacks = 6;
constexpr Index kWidth = kPacks * kLanes;
constexpr double kSpacing = 0.45;
// The overlap of a row with itself, in both coordinates, is pi / 2 / spacing^2.
constexpr double kUnit = kSpacing * kSpacing / 1.5707963267948966;

Index cell_of(double offset) { return static_cast<Index>(offset / kSpacing); }

// The weights of the points that one coordinate spreads over.
NPVOL_INLINE void weigh(double offset, Pack* weights) {
  const Index first = cell_of(offset) + 1 - kWidth / 2;
  const double middle = offset - kSpacing * static_cast<double>(first);
  Pack place = {0.0, 1.0, 2.0, 3.0};
  for (Index p = 0; p < kPacks; ++p, place += 4.0) {
    const Pack u = middle - kSpacing * place;
    weights[p] = -u * u;
    take_exp(weights[p]);
  }
}

NPVOL_CLONES void spread(double across, double down, double y, double* line,
                         Index stride) {
  Pack wide[kPacks];
  Pack deep[kPacks];
  weigh(across, wide);
  weigh(down, deep);
  for (Index k = 0; k < 2 * kWidth; ++k, line += stride) {
    const double share =
        deep[k / 2 / kLanes][k / 2 % kLanes] * (k % 2 == 0 ? 1.0 : y);
#pragma GCC unroll 6
    for (Index p = 0; p < kPacks; ++p) {
      Pack cell = {};
      load(cell, line + p * kLanes);
      cell += wide[p] * share;
      store(line + p * kLanes, cell);
    }
  }
}

// The row's own part is taken out as the grid has it, so that a spike in its
// response leaves no trace.
NPVOL_CLONES void read_back(double across, double down, double y,
                            const double* line, Index stride, double* out) {
  Pack wide[kPacks];
  Pack deep[kPacks];
  weigh(across, wide);
  weigh(down, deep);
  Pack self_wide = {};
  Pack self_deep = {};
  for (Index p = 0; p < kPacks; ++p) {
    self_wide += wide[p] * wide[p];
    self_deep += deep[p] * deep[p];
  }
  const double itself = total(self_wide) * total(self_deep);
  for (Index channel = 0; channel < 2; ++channel) {
    Pack sums[kPacks] = {};
    for (Index k = 0; k < kWidth; ++k) {
      const double share = deep[k / kLanes][k % kLanes];
#pragma GCC unroll 6
      for (Index p = 0; p < kPacks; ++p) {
        Pack cell = {};
        load(cell, line + (2 * k + channel) * stride + p * kLanes);
        sums[p] += cell * share;
      }
    }
    Pack sum = {};
    for (Index p = 0; p < kPacks; ++p) sum += sums[p] * wide[p];
    out[channel] = kUnit * (total(sum) - itself * (channel == 0 ? 1.0 : y));
  }
}

}  // namespace

PlaneGrid::PlaneGrid(Place lowest, Place highest)
    : lowest_(lowest),
      stride_(cell_of(highest[0] - lowest[0]) + kWidth),
      cells_(2 * stride_ * (cell_of(highest[1] - lowest[1]) + kWidth), 0.0) {}

void PlaneGrid::add(Place row, double y) {
  const double across = row[0] - lowest_[0];
  const double down = row[1] - lowest_[1];
  spread(across, down, y,
         &cells_[cell_of(across) + 2 * stride_ * cell_of(down)], stride_);
}

PlaneGrid::Sums PlaneGrid::others(Place row, double y) const {
  const double across = row[0] - lowest_[0];
  const double down = row[1] - lowest_[1];
  double sums[2];
  read_back(across, down, y,
            &cells_[cell_of(across) + 2 * stride_ * cell_of(down)], stride_,
            sums);
  return {sums[0], sums[1]};
}

}  // namespace npvol
