// Smoothing by a product kernel, at one pass over the data per point.
#ifndef NPVOL_CORE_SMOOTH_PRODUCT_H_
#define NPVOL_CORE_SMOOTH_PRODUCT_H_

#include "core/base/runtime.h"
#include "core/smooth/kernel.h"

namespace npvol {

Smooth product_smooth(MatrixView x, Span y, MatrixView at, Span h,
                      const SmoothOptions& options, const Runtime& runtime);

// The weight of each response in the estimate at the first row of `at`.
// Standard errors are built from these weights. For the exponential smoother,
// they are a first-order approximation. For the log-linear smoother, each is
// the weight of a response's relative error in the log of the estimate.
Vec smoother_weights(MatrixView x, Span y, MatrixView at, Span h,
                     const SmoothOptions& options);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_PRODUCT_H_
