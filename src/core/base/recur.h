// First-order linear recursions.
#ifndef NPVOL_CORE_BASE_RECUR_H_
#define NPVOL_CORE_BASE_RECUR_H_

#include "core/base/types.h"

namespace npvol {

// Writes to[t] = from[t] + beta to[t-1], starting from `before`. The two may
// not overlap.
void recur(Span from, double beta, double before, double* to);

// The same with to[t+1], starting from `after`.
void recur_backward(Span from, double beta, double after, double* to);

// The mean of the values up to each one, with weights that halve every
// `half_life` of them. NaN is passed over, and stays.
Vec exponential_means(Span values, double half_life);

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_RECUR_H_
