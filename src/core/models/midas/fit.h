// Estimation of GARCH-MIDAS, in the units of the data.
//
// Coefficients stand in the order mu, alpha, gamma, beta, m, theta, w1, w2 and
// the shapes, without those that the model lacks. The `terms` of the fit are
// those of MidasAt, and then the share of the errors' variance from falls.
#ifndef NPVOL_CORE_MODELS_MIDAS_FIT_H_
#define NPVOL_CORE_MODELS_MIDAS_FIT_H_

#include "core/models/garch/fit.h"
#include "core/models/midas/likelihood.h"

namespace npvol {

struct MidasSpec {
  bool asymmetric = true;
  bool restricted = true;  // Whether w1 is one, so that the weights only fall.
  ErrorKind errors = ErrorKind::kNormal;
};

// Row t of `lags` acts on row t of `y`.
GarchFit fit_midas(MidasSpec spec, Span y, MatrixView lags, bool inference,
                   const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_MIDAS_FIT_H_
