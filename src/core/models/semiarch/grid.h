// Gaussian kernel means at the rows themselves, for many responses. The kernel
// is the convolution of two narrower Gaussian kernels. Summing that convolution
// on a grid is accurate to 1e-10. So each row spreads its value over 24 grid
// points, and reads its sum from the same 24 points.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_GRID_H_
#define NPVOL_CORE_MODELS_SEMIARCH_GRID_H_

#include "core/base/types.h"

namespace npvol {

class GaussianGrid {
 public:
  // `z` is ascending, and z[i] belongs to the row `order[i]`.
  GaussianGrid(Span z, const std::vector<Index>& order, double h);

  // The kernel sum of each column of `values`, at each of the `rows`. These may
  // be any subset of the rows, in the order of z.
  Matrix sums(const std::vector<Index>& rows, MatrixView values) const;

 private:
  std::vector<Index> place_;  // The position of each row in the order of z.
  std::vector<Index> first_;  // The first grid point of each position.
  Vec weights_;
  Index points_ = 0;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_GRID_H_
