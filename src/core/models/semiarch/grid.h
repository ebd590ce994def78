// Gaussian kernel means at the rows themselves, for many responses. The kernel
// is the overlap of two narrower ones, and summing that overlap on a grid is
// exact to 1e-10. So each row spreads over 24 points, and reads the same 24
// back.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_GRID_H_
#define NPVOL_CORE_MODELS_SEMIARCH_GRID_H_

#include "core/base/types.h"

namespace npvol {

class GaussianGrid {
 public:
  // `z` is ascending, and z[i] belongs to the row `order[i]`.
  GaussianGrid(Span z, const std::vector<Index>& order, double h);

  // For any of those rows, in that order: the kernel sum of each column at
  // each.
  Matrix sums(const std::vector<Index>& rows, MatrixView values) const;

 private:
  std::vector<Index> place_;  // Of each row, in the order of z.
  std::vector<Index> first_;  // The first point of each place.
  Vec weights_;
  Index points_ = 0;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_GRID_H_
