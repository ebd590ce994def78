// Estimation of GARCH-MIDAS, in the units of the data.
//
// The coefficients are in the order mu, alpha, gamma, beta, m, theta, w1, w2
// and the shape parameters. A coefficient that the model lacks is left out. The
// `terms` of the fit are the terms of MidasAt, followed by the share of the
// errors' variance that comes from negative errors.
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
