// The tilted, exponential and log-linear smooths on one covariate.
#ifndef NPVOL_CORE_SMOOTH_POSITIVE_ONE_H_
#define NPVOL_CORE_SMOOTH_POSITIVE_ONE_H_

#include "core/base/runtime.h"
#include "core/smooth/kernel.h"

namespace npvol {

// Each distinct point costs a few passes over its window, which in a large
// sample is first condensed.
Smooth positive_smooth(Span x, Span y, Span at, double h,
                       const SmoothOptions& options, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_POSITIVE_ONE_H_
