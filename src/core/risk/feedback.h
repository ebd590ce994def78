// A slow correction of the scale of a value at risk, driven by its past
// exceedances (Gibbs and Candes, 2021).
#ifndef NPVOL_CORE_RISK_FEEDBACK_H_
#define NPVOL_CORE_RISK_FEEDBACK_H_

#include <algorithm>
#include <cmath>

#include "core/base/types.h"

namespace npvol {

// The factor on each row's value at risk, between a half and two. At row i, the
// outcomes of the first seen[i] rows are known, and seen[i] is at most i. Each
// known outcome adds gain * (I - share) to the log of the factor, where I is
// one for an exceedance and zero otherwise.
inline Vec feedback_factors(Span actual, Span var,
                            const std::vector<Index>& seen, double share,
                            double gain) {
  Vec factors(seen.size());
  const double most = std::log(2.0);
  double level = 0.0;
  Index taken = 0;
  for (Index i = 0; i < length(seen); ++i) {
    for (; taken < std::min(seen[i], i); ++taken) {
      if (std::isnan(actual[taken] + var[taken])) continue;
      const bool exceeded = actual[taken] < factors[taken] * var[taken];
      level = std::clamp(level + gain * ((exceeded ? 1.0 : 0.0) - share), -most,
                         most);
    }
    factors[i] = std::exp(level);
  }
  return factors;
}

}  // namespace npvol

#endif  // NPVOL_CORE_RISK_FEEDBACK_H_
