// The centre of a confidence interval for m. Near a point, each squared return
// is multiplied by (m + shift) / (m + pi' x), at the fitted values. The shift
// is chosen so that these factors average one. To first order, the scaled
// square then has the mean m + shift, for the true m. So it can be treated like
// a squared return in a model without covariates.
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
  Vec passed;  // The variance of m that is due to the error in pi.
};

// `variance` has the fitted variances, in the original order of the rows.
NewsPivots news_pivots(const SemiarchData& data, const Robinson& first_step,
                       Span variance, const Smoother& smoother, Span at,
                       const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_PIVOT_H_
