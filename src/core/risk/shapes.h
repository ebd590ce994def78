// The lower tail of a return over its forecast standard deviation, by filtered
// historical simulation. ?vol_risk gives the method.
#ifndef NPVOL_CORE_RISK_SHAPES_H_
#define NPVOL_CORE_RISK_SHAPES_H_

#include "core/base/runtime.h"
#include "core/models/garch/recursion.h"

namespace npvol {

struct ShapePlan {
  std::vector<Index> horizons;  // Ascending, from one.
  Vec shares;                   // Descending; each holds at least one path.
  bool summed = true;
  Index paths = 0;
  // What a short sample starts from: the ascending residuals of many assets,
  // which may be empty, and a recursion whose variance has a mean of one.
  Span learnt_residuals = {};
  GarchRecursion learnt_recursion = {};
};

// A column for each sample, and a row for each horizon within each share. NaN
// where the returns are too few or do not vary, unless a shape was learnt.
struct Shapes {
  Matrix quantile;
  Matrix mean;
  Vec drift;
};

// For each of the `counts`, from that many first returns. A sample's draws
// depend on its count alone, and only its current paths are held.
Shapes tail_shapes(Span returns, const std::vector<Index>& counts,
                   const ShapePlan& plan, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_RISK_SHAPES_H_
