// The lower tail of a standardised return (a return divided by its forecast
// standard deviation), by filtered historical simulation. ?vol_risk gives the
// method.
#ifndef NPVOL_CORE_RISK_SHAPES_H_
#define NPVOL_CORE_RISK_SHAPES_H_

#include "core/base/runtime.h"
#include "core/models/garch/recursion.h"

namespace npvol {

struct ShapePlan {
  std::vector<Index> horizons;  // Ascending, from one.
  // Tail probabilities, descending. Each tail must hold at least one path.
  Vec shares;
  bool summed = true;
  Index paths = 0;
  // The starting point for a short sample: the sorted residuals of many assets,
  // and a recursion whose variance has a mean of one. The residuals may be
  // empty.
  Span learnt_residuals = {};
  GarchRecursion learnt_recursion = {};
};

// The quantile of the standardised return, and its mean below that quantile.
// Each matrix has a column for each sample, and a row for each share and
// horizon, with the horizon varying fastest. An entry is NaN if the returns are
// too few or constant, unless there is a learnt shape.
struct Shapes {
  Matrix quantile;
  Matrix mean;
  Vec drift;
};

// One sample for each of the `counts`: the first `count` returns. A sample's
// random draws depend only on its count. Only the current state of its paths is
// kept in memory.
Shapes tail_shapes(Span returns, const std::vector<Index>& counts,
                   const ShapePlan& plan, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_RISK_SHAPES_H_
