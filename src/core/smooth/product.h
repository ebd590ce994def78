// Smoothing by a product kernel, at one pass over the data per point.
#ifndef NPVOL_CORE_SMOOTH_PRODUCT_H_
#define NPVOL_CORE_SMOOTH_PRODUCT_H_

#include "core/base/runtime.h"
#include "core/smooth/kernel.h"

namespace npvol {

Smooth product_smooth(MatrixView x, Span y, MatrixView at, Span h,
                      const SmoothOptions& options, const Runtime& runtime);

// The weight of each response in the estimate at the first row of `at`; for the
// exponential smoother, to first order, and for the log-linear one, that of its
// relative error in the log of the estimate. Standard errors are built from
// them.
Vec smoother_weights(MatrixView x, Span y, MatrixView at, Span h,
                     const SmoothOptions& options);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_PRODUCT_H_
