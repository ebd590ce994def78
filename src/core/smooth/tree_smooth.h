// The Gaussian local constant smooth on several covariates, evaluated at the
// rows themselves. Each estimate sums over the rows within reach of the kernel.
// With two covariates, rows in dense regions use a shared grid instead
// (plane.h), which makes the total time linear in the number of rows.
#ifndef NPVOL_CORE_SMOOTH_TREE_SMOOTH_H_
#define NPVOL_CORE_SMOOTH_TREE_SMOOTH_H_

#include "core/base/runtime.h"
#include "core/smooth/kernel.h"

namespace npvol {

bool suits_tree(MatrixView x, MatrixView at, Span h,
                const SmoothOptions& options);

Smooth tree_smooth(MatrixView x, Span y, Span h, const SmoothOptions& options,
                   const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_TREE_SMOOTH_H_
