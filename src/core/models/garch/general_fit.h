// Estimation of any model of spec.h, in the units of the data.
//
// The coefficients are in the order of GarchLayout, as users know them: gamma
// in place of the weight of a fall, EGARCH's usual omega, and the degrees of
// freedom in place of their inverse.
#ifndef NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_
#define NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_

#include "core/models/garch/fit.h"
#include "core/models/garch/spec.h"

namespace npvol {

// `y` has lost any mean that is not estimated. `warm` is that of a neighbouring
// window, or is empty. The `terms` of the result are those of stored_terms().
GarchFit fit_general(const GarchSpec& spec, Span y, MatrixView x, Span warm,
                     bool inference, const Runtime& runtime);

// What is kept of the parameters, for forecasts. First come the terms of
// GarchRecursion, with the first lags. The other parameters follow in their
// order, without mu, and without the shape unless the errors are skewed.
Vec stored_terms(const GarchSpec& spec, const GarchLayout& at, Span parameters,
                 double start_variance);
// The way back. Mu is zero, and so is a shape that was not kept.
Vec stored_parameters(const GarchSpec& spec, const GarchLayout& at, Span terms);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_
