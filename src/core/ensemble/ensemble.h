// A weighted mean of forecasts, whose weights move slowly with past losses.
// ?npvol-ensemble gives the method.
#ifndef NPVOL_CORE_ENSEMBLE_ENSEMBLE_H_
#define NPVOL_CORE_ENSEMBLE_ENSEMBLE_H_

#include "core/base/types.h"

namespace npvol {

// Every matrix has a row for each row of the series.
struct EnsembleInputs {
  // Ascending. A forecast is of the sum over so many steps.
  std::vector<Index> horizons;
  // For each horizon, a column of forecasts for each member, by their origins.
  // NaN where the member is absent.
  std::vector<MatrixView> forecasts;
  Span priors;
  // What each row showed. The first column is what is forecast. Any other
  // column measures the same thing in another way, and may have NaN.
  MatrixView outcomes;
  double rate = 0.0;
  double life = 0.0;  // The half-life of a loss, in rows.
};

struct Ensemble {
  Matrix forecasts;  // A column for each horizon.
  // A column for each member, at the shortest horizon. A row adds to one, or is
  // zero if every member is absent.
  Matrix weights;
};

Ensemble combine_members(const EnsembleInputs& inputs);

}  // namespace npvol

#endif  // NPVOL_CORE_ENSEMBLE_ENSEMBLE_H_
