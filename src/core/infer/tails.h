// The lower tail of standardised returns, and tests of a value at risk.
#ifndef NPVOL_CORE_INFER_TAILS_H_
#define NPVOL_CORE_INFER_TAILS_H_

#include "core/base/runtime.h"

namespace npvol {

// The lower tail of n values in ascending order. `quantile` is the value of
// rank share * (n + 1), and `mean` is the mean of the values up to that
// quantile. Both are NaN if the rank is below one.
struct Tail {
  Tail() = default;
  Tail(Span sorted, double share);

  double quantile = kNaN;
  double mean = kNaN;
};

// One tail for each k in `counts`, which must be ascending. The tail uses the
// last `memory` of the first k values. It is NaN if there are fewer than
// `least` such values.
std::vector<Tail> moving_tails(Span values, const std::vector<Index>& counts,
                               Index memory, Index least, double share);

// The likelihood ratios of Kupiec (1995) for the rate of the hits, and of
// Christoffersen (1998) for their rate and independence together.
struct Coverage {
  // `hits` holds the ascending positions of the exceedances among `count` rows.
  Coverage(const std::vector<Index>& hits, Index count, double share);

  double rate;
  double joint;
};

// Simulates the joint likelihood ratio under the null hypothesis, from
// sequences of independent hits. The draws are the same in every call.
Vec independent_ratios(Index count, double share, const Runtime& runtime);

// The share of the simulated `ratios` that are at least as large as `joint`.
double joint_p_value(double joint, Span ratios);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_TAILS_H_
