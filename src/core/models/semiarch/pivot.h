// The centre of an interval for m. Near a point, each square is scaled by
// (m + shift) / (m + pi' x) at the fitted values, where the shift makes those
// factors average one. To first order its mean is then the true m + shift, with
// the errors of a plain variance.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_PIVOT_H_
#define NPVOL_CORE_MODELS_SEMIARCH_PIVOT_H_

#include "core/models/semiarch/data.h"
#include "core/smooth/pivot.h"

namespace npvol {

struct NewsPivots {
  Pivots whole;  // Of m + shift.
  Vec shift;
  // A column for each point: how far its centre falls as each pi rises.
  Matrix per_pi;
  Vec passed;  // The variance that the error in pi passes on to m.
};

// `variance` is the fit's, in the order that the rows came in.
NewsPivots news_pivots(const SemiarchData& data, const Robinson& first_step,
                       Span variance, const Smoother& smoother, Span at,
                       const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_PIVOT_H_
