// Forecasts and simulations of any model of spec.h. `theta` is the mean and
// then the result of stored_terms().
#ifndef NPVOL_CORE_MODELS_GARCH_GENERAL_FORECAST_H_
#define NPVOL_CORE_MODELS_GARCH_GENERAL_FORECAST_H_

#include "core/models/garch/equations.h"
#include "core/window/model.h"

namespace npvol {

// The equations with their estimates.
struct FittedGarch {
  FittedGarch(const GarchSpec& spec, Index columns, Span theta);

  // The signals of the rows from `first` on, which follow the signals `before`.
  Signals filter(const Rows& rows, Index first, const Signals& before) const;
  // Each row's shock and variance. They are NaN on a row that has none.
  Vec shocks(const Rows& rows) const;
  Vec variances(const Rows& rows) const;
  // The returns that each column of standard `shocks` drives on the rows of
  // `signals`. A path is NaN from where its variance stops being positive.
  Matrix drive(Signals signals, MatrixView shocks, bool fixed) const;
  // Runs drive() from the first row, with the observed covariates.
  Matrix simulate(const Rows& rows, MatrixView shocks) const;

  GarchEquations equations;
  double centre;
  Vec parameters;
  Signals start;
};

std::unique_ptr<Forecaster> general_forecaster(const GarchSpec& spec,
                                               const Rows& window, Span theta);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_GENERAL_FORECAST_H_
