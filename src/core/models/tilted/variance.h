// The forms of a variance function: free, additive, or of a given shape.
#ifndef NPVOL_CORE_MODELS_TILTED_VARIANCE_H_
#define NPVOL_CORE_MODELS_TILTED_VARIANCE_H_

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

// An additive function is `level` plus the smooth of each column of `partial`
// residuals.
struct Backfit {
  Matrix partial;
  Vec residuals;  // What it leaves of the squares.
  double level = 0.0;
  Status status = Status::kOk;
};

// It views x and the squares, and the runtime.
class VarianceFunction {
 public:
  // An additive form is fitted unless that was `done` before.
  VarianceFunction(VarianceForm form, MatrixView x, Span squares,
                   const Runtime& runtime, Backfit done = {});

  Smooth operator()(MatrixView at) const;
  const Backfit& additive() const { return additive_; }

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
  Backfit additive_;
  // A shaped one is linear between its values on an even grid; without values,
  // the bandwidth was too small to give it any.
  Vec grid_;
  Vec values_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TILTED_VARIANCE_H_
