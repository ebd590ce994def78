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
  Vec residuals;  // The squares minus the additive fit.
  double level = 0.0;
  Status status = Status::kOk;
};

// This class keeps references to x, the squares and the runtime, so they must
// outlive it.
class VarianceFunction {
 public:
  // An additive form is fitted here, unless `done` holds an earlier fit.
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
  // A shape-constrained function is linear between its values on an equally
  // spaced grid. `values_` is empty if the bandwidth was too small to give any.
  Vec grid_;
  Vec values_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_TILTED_VARIANCE_H_
