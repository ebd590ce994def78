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
  // The parameters of m, followed by the coefficients of `linear`. A symmetric
  // m reports no parameters. For a power, the exponent is the last parameter of
  // m.
  Vec coefficients;
  Vec ratios;  // One plus each row's error over its variance.
  // Orthonormal columns that span the derivatives of the log variance.
  std::vector<Vec> scores;
};

// Fits the null model by iterated weighted least squares. This maximises the
// Gaussian quasi-likelihood, except that the variances used as weights have a
// lower bound.
NullCurve fit_null_curve(NullShape shape, Span x, Span squares,
                         MatrixView linear);

struct ShapeTest {
  double statistic = kNaN;
  Vec draws;
};

// `errors` is the model of clustering that was fitted to `null.ratios`. The
// variance of each sum in the statistic is estimated from `blocks` blocks of
// rows.
ShapeTest test_shape(const NullCurve& null, Span x,
                     const ClusteredSquares& errors, Index blocks,
                     const BootstrapOptions& options, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_SHAPE_TEST_H_
