// The forms of a variance function: free, additive, or of a given shape.
#ifndef NPVOL_CORE_TILTED_VARIANCE_H_
#define NPVOL_CORE_TILTED_VARIANCE_H_

#include "core/smooth/smooth.h"

namespace npvol {

enum class CurveShape : unsigned char {
  kAny,
  kIncreasing,
  kDecreasing,
  kConvex
};

struct VarianceForm {
  Smoother smoother;
  bool additive = false;
  CurveShape shape = CurveShape::kAny;
};

// It views x and the squares, and the runtime.
class VarianceFunction {
 public:
  VarianceFunction(VarianceForm form, MatrixView x, Span squares,
                   const Runtime& runtime);

  Smooth operator()(MatrixView at) const;
  // What an additive function leaves of the squares.
  const Vec& residuals() const { return residuals_; }

 private:
  Smooth smooth_part(Index j, Span values, MatrixView at) const;
  void backfit();
  void impose_shape();
  Smooth add_parts(MatrixView at) const;
  Smooth read_grid(Span at) const;

  VarianceForm form_;
  MatrixView x_;
  Span y_;
  const Runtime& runtime_;
  // An additive function is `level_` plus the smooth of each column of partial
  // residuals.
  Matrix partial_;
  Vec residuals_;
  double level_ = 0.0;
  Status status_ = Status::kOk;
  // A shaped one is linear between its values on an even grid; without values,
  // the bandwidth was too small to give it any.
  Vec grid_;
  Vec values_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_TILTED_VARIANCE_H_
