// The equal-weighted cosine estimate of a long-run variance (Lazarus, Lewis,
// Stock and Watson, 2018).
#ifndef NPVOL_CORE_INFER_COSINE_H_
#define NPVOL_CORE_INFER_COSINE_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace npvol {

// Row 0 is the mean of each column of z times the root of n. Row j, up to
// `count`, is sqrt(2 / n) times the sum of z(t) cos(pi j (t + 1/2) / n). Under
// a mean of zero the rows are nearly independent, with the long-run variance.
Matrix cosine_transform(MatrixView z, Index count, const Runtime& runtime);

// Hotelling's statistic for row 0 of such a transform, against the mean outer
// product of the others; NaN if that is singular.
double hotelling_statistic(const Matrix& transform);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_COSINE_H_
