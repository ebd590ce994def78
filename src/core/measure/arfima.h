// (1 - ar B)(1 - B)^d (z - mean) = e, by conditional sum of squares. Values
// before the sample count as the mean, so d may exceed one half.
#ifndef NPVOL_CORE_MEASURE_ARFIMA_H_
#define NPVOL_CORE_MEASURE_ARFIMA_H_

#include "core/base/runtime.h"

namespace npvol {

// (1 - B)^d z by the fast Fourier transform, in O(n log n).
Vec fractional_difference(Span z, double d);

struct Arfima {
  double mean = 0.0;
  double d = 0.0;
  double ar = 0.0;

  Vec residuals(Span z) const;
  // The series that these errors drive: the inverse of residuals().
  Vec integrate(Span errors) const;
  // The derivatives of the residuals in mean, d and, if asked for, ar.
  Matrix jacobian(Span z, bool with_ar) const;
};

struct ArfimaFit {
  Arfima model;
  double variance = kNaN;
  int edge = 0;  // As in Search, for d from -0.5 to 1.5.
};

ArfimaFit fit_arfima(Span z, bool with_ar, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MEASURE_ARFIMA_H_
