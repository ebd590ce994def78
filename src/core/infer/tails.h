// The lower tail of standardised returns, and tests of a value at risk on it.
#ifndef NPVOL_CORE_INFER_TAILS_H_
#define NPVOL_CORE_INFER_TAILS_H_

#include "core/base/runtime.h"

namespace npvol {

// The quantile at `share` of ascending values, of rank share * (n + 1), and the
// mean of the values up to it. NaN if that rank is below one.
struct Tail {
  Tail() = default;
  Tail(Span sorted, double share);

  double quantile = kNaN;
  double mean = kNaN;
};

// For each of the ascending `counts`, the tail of the last `memory` among that
// many first values, or NaN if those are under `least`.
std::vector<Tail> moving_tails(Span values, const std::vector<Index>& counts,
                               Index memory, Index least, double share);

// The likelihood ratios of Kupiec (1995) for the rate of the hits, and of
// Christoffersen (1998) for their rate and independence together.
struct Coverage {
  // `hits` are ascending places among `count`.
  Coverage(const std::vector<Index>& hits, Index count, double share);

  double rate;
  double joint;
};

// The joint ratios of independent sequences. The draws are the same in every
// call.
Vec independent_ratios(Index count, double share, const Runtime& runtime);

// The share of those with a joint ratio at least this large.
double joint_p_value(double joint, Span ratios);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_TAILS_H_
