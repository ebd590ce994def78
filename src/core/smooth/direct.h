// The smooth at one point, by direct summation outward from the nearest
// observation. It is used wherever the error bounds of the fast sums (sums.h)
// are too large.
#ifndef NPVOL_CORE_SMOOTH_DIRECT_H_
#define NPVOL_CORE_SMOOTH_DIRECT_H_

#include "core/smooth/kernel.h"
#include "core/smooth/sample.h"

namespace npvol {

// The estimate is base + self_weight * s. Here s is the sum of the responses of
// the other rows that have the same covariate as the row left out.
struct LocalValue {
  double base = kNaN;
  double self_weight = 0.0;
  double mass = 0.0;
  Status status = Status::kOk;
};

// `left_out` is the group that loses one row, or -1 for none.
LocalValue direct_value(const Sample& sample, const SmoothOptions& options,
                        double at, double h, Index left_out);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_DIRECT_H_
