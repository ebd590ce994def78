// Estimation of TGARCH, EGARCH, and any of the family under Student t errors.
// The coefficients are those of fit.h and then the degrees of freedom. EGARCH's
// omega is the usual one there, and that of state.h in the `terms`.
#ifndef NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_
#define NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_

#include "core/models/garch/fit.h"
#include "core/models/garch/state.h"

namespace npvol {

// The model's `w` is an intercept or nothing. `warm` is that of a neighbouring
// window, or is empty.
GarchFit fit_general(const GarchModel& model, GarchType type, bool student,
                     bool positive, Span warm, bool inference,
                     const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_GENERAL_FIT_H_
