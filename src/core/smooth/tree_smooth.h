// The Gaussian local constant smooth at the rows themselves, on several
// covariates. A row sums over those within its reach. With two covariates,
// crowded rows share a grid instead, which makes the whole linear in time.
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
