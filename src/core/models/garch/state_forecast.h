// Forecasts and simulations of TGARCH and EGARCH.
#ifndef NPVOL_CORE_MODELS_GARCH_STATE_FORECAST_H_
#define NPVOL_CORE_MODELS_GARCH_STATE_FORECAST_H_

#include "core/models/garch/model.h"

namespace npvol {

// `theta` is the mean and then the terms of GarchRecursion.
std::unique_ptr<Forecaster> state_forecaster(const GarchSpec& spec,
                                             const Rows& window, Span theta);

// Residuals driven by `shocks`, with the covariates as given. A path is NaN
// from the row where its variance stops being positive.
Vec simulate_states(GarchType type, const GarchRecursion& terms, Span shocks,
                    MatrixView x);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_STATE_FORECAST_H_
