// The variance m(e) + f1(x1) + f2(x2) + ... of Zhang and Han's (2013) model
// (2), by splines. Each f is straight between its knots and zero at zero; m is
// so in e |e|, which makes the GJR parabola one of its shapes. Beyond its last
// knot a function grows in proportion. The coefficients are the values at the
// knots, and none is negative.
#ifndef NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_
#define NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_

#include "core/base/clustering.h"
#include "core/base/runtime.h"
#include "core/base/status.h"

namespace npvol {

class AdditiveBasis {
 public:
  // Column 0 of `inputs` is e, and the others are never negative. Each gets up
  // to `count` knots on each side of zero.
  AdditiveBasis(MatrixView inputs, Index count);

  Index size() const { return starts_.back(); }
  Index news_size() const { return starts_[1]; }
  Matrix terms(MatrixView inputs) const;
  // The same for one input, with zeros for the others' terms.
  Matrix terms(Index input, Span values) const;

 private:
  void fill(Index input, Span values, Matrix& out) const;

  std::vector<Vec> knots_;
  std::vector<Index> starts_;  // The first term of each input, and the end.
};

struct AdditiveFit {
  Vec coefficients;
  Status status = Status::kOk;
};

// By Gaussian quasi-likelihood. The first `news` coefficients are kept above
// half a percent of the mean square.
AdditiveFit fit_additive(MatrixView terms, Span squares, Index news,
                         const Runtime& runtime);

// Of the coefficients as if none had a bound; NaN if they are collinear.
Matrix additive_covariance(MatrixView terms, Span variance,
                           const ClusteredSquares& errors);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_
