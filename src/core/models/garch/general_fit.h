// Estimation of any model of spec.h, in the units of the data.
//
// The coefficients are in the order of GarchLayout, but in the form that users
// know. They have gamma in place of the weight of a negative shock, EGARCH's
// usual omega, and the degrees of freedom in place of their inverse.
#ifndef NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_
#define NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_

#include "core/models/garch/fit.h"
#include "core/models/garch/spec.h"

namespace npvol {

// Any mean that is not estimated must already be subtracted from `y`. `warm`
// has starting values from a neighbouring window, or is empty. The `terms` of
// the result come from stored_terms().
GarchFit fit_general(const GarchSpec& spec, Span y, MatrixView x, Span warm,
                     bool inference, const Runtime& runtime);

// The parameters in the form that is stored for forecasts. First come the terms
// of GarchRecursion, which have the first lags. The other parameters follow in
// their usual order. Mu is left out, and so are the shape parameters unless the
// errors are skewed.
Vec stored_terms(const GarchSpec& spec, const GarchLayout& at, Span parameters,
                 double start_variance);
// The inverse of stored_terms(). Mu is set to zero, and so is any shape
// parameter that was not stored.
Vec stored_parameters(const GarchSpec& spec, const GarchLayout& at, Span terms);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_
