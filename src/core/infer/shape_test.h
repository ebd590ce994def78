// A smooth test that a variance curve has a parametric shape. ?shape_test
// gives the method.
#ifndef NPVOL_CORE_INFER_SHAPE_TEST_H_
#define NPVOL_CORE_INFER_SHAPE_TEST_H_

#include "core/base/clustering.h"
#include "core/infer/bands.h"

namespace npvol {

enum class NullShape : unsigned char { kConstant, kSymmetric, kPower, kGjr };

// The variance is m(x) plus a multiple of each column of `linear`.
struct NullCurve {
  // Those of m and then the multiples. A symmetric m has none of its own, and a
  // power has the exponent last of its own.
  Vec coefficients;
  Vec ratios;  // One plus each row's error over its variance.
  // Orthonormal columns that span the derivatives of the log variance.
  std::vector<Vec> scores;
};

// By iterated weighted least squares, which is the Gaussian quasi-likelihood
// but for a floor under the variances that weight.
NullCurve fit_null_curve(NullShape shape, Span x, Span squares,
                         MatrixView linear);

struct ShapeTest {
  double statistic = kNaN;
  Vec draws;
};

// `errors` are fitted to the null's ratios. Sums are taken over this many
// `blocks` of rows for their variance.
ShapeTest test_shape(const NullCurve& null, Span x,
                     const ClusteredSquares& errors, Index blocks,
                     const BootstrapOptions& options, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_SHAPE_TEST_H_
