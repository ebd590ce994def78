// The equal-weighted cosine estimate of a long-run variance (Lazarus, Lewis,
// Stock and Watson, 2018).
#ifndef NPVOL_CORE_INFER_COSINE_H_
#define NPVOL_CORE_INFER_COSINE_H_

#include "core/base/runtime.h"
#include "core/base/types.h"

namespace npvol {

// Row 0 is sqrt(n) times the mean of each column of z. Row j, up to `count`, is
// sqrt(2 / n) times the sum of z(t) cos(pi j (t + 1/2) / n). If z has a mean of
// zero, the rows are nearly independent, and the variance of each row is the
// long-run variance of z.
Matrix cosine_transform(MatrixView z, Index count, const Runtime& runtime);

// Hotelling's statistic for row 0 of such a transform. The covariance matrix is
// the mean outer product of the other rows. NaN if that matrix is singular.
double hotelling_statistic(const Matrix& transform);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_COSINE_H_
