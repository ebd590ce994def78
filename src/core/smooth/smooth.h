// The smoother's entry points.
#ifndef NPVOL_CORE_SMOOTH_SMOOTH_H_
#define NPVOL_CORE_SMOOTH_SMOOTH_H_

#include "core/base/runtime.h"
#include "core/smooth/kernel.h"

namespace npvol {

// Smooths y on the columns of x, with one bandwidth per column. Under
// leave-one-out, `at` must be x.
Smooth smooth(MatrixView x, Span y, MatrixView at, Span h,
              const SmoothOptions& options, const Runtime& runtime);

struct Smoother {
  Smooth operator()(MatrixView x, Span y, MatrixView at,
                    const Runtime& runtime) const {
    return smooth(x, y, at, h, options, runtime);
  }

  Vec h;
  SmoothOptions options;
};

// The local linear estimate of a mean. Where the data do not determine a line,
// the local constant estimate is used, and the point keeps the status of the
// failed linear fit.
Smooth smooth_mean(Smoother smoother, MatrixView x, Span y, MatrixView at,
                   const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_SMOOTH_H_
