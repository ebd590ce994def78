// Computes the sum of (base + v)^power over many values v, for many bases.
// Values that are near each other share one binomial series. So each base costs
// a few dozen powers, however many values there are. Each sum is accurate to
// about 1e-12.
#ifndef NPVOL_CORE_MODELS_NONNEG_POWERS_H_
#define NPVOL_CORE_MODELS_NONNEG_POWERS_H_

#include "core/base/types.h"

namespace npvol {

class PowerSums {
 public:
  // No value is negative, and no base will be below `least`, which is positive.
  PowerSums(Span values, double power, double least);

  double operator()(double base) const;

 private:
  double power_;
  Vec centres_;
  Vec scales_;
  // Column k holds the k-th coefficient of each group's series, which is a
  // power series in scale / (base + centre). A single value forms a group with
  // one term.
  Matrix series_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_NONNEG_POWERS_H_
