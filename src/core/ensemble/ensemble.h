// A weighted mean of forecasts, whose weights move slowly with past losses.
// ?npvol-ensemble gives the method.
#ifndef NPVOL_CORE_ENSEMBLE_ENSEMBLE_H_
#define NPVOL_CORE_ENSEMBLE_ENSEMBLE_H_

#include "core/base/types.h"

namespace npvol {

// Every matrix has a row for each row of the series.
struct EnsembleInputs {
  // In ascending order. A forecast at horizon h is of the sum over h steps.
  std::vector<Index> horizons;
  // One matrix for each horizon, with a row for each origin and a column for
  // each member. NaN where the member has no forecast.
  std::vector<MatrixView> forecasts;
  Span priors;
  // The observed values. The first column is the series that is forecast. Any
  // other column is another measure of the same quantity, and may have NaN.
  MatrixView outcomes;
  double rate = 0.0;
  double life = 0.0;  // The half-life of a loss, in rows.
};

struct Ensemble {
  Matrix forecasts;  // A column for each horizon.
  // The weights at the shortest horizon, with a column for each member. A row
  // sums to one, or is zero if no member has a forecast.
  Matrix weights;
};

Ensemble combine_members(const EnsembleInputs& inputs);

}  // namespace npvol

#endif  // NPVOL_CORE_ENSEMBLE_ENSEMBLE_H_
