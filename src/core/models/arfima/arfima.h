// (1 - ar B)(1 - B)^d (z - mean) = e, by conditional sum of squares. Values
// before the sample count as the mean, so d may exceed one half.
#ifndef NPVOL_CORE_MODELS_ARFIMA_ARFIMA_H_
#define NPVOL_CORE_MODELS_ARFIMA_ARFIMA_H_

#include "core/base/fourier.h"
#include "core/base/runtime.h"
#include "core/base/search.h"

namespace npvol {

// The coefficients of (1 - B)^d.
Vec fractional_weights(Index count, double d);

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
  bool edge = false;  // Whether d or ar is at an end of its range.
};

// The search for d.
MinimumTracker arfima_search(bool with_ar);

ArfimaFit fit_arfima(Span z, bool with_ar, MinimumTracker& search,
                     Convolver& series, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_ARFIMA_ARFIMA_H_
