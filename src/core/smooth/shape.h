// Monotone and convex versions of a curve on an even grid.
#ifndef NPVOL_CORE_SMOOTH_SHAPE_H_
#define NPVOL_CORE_SMOOTH_SHAPE_H_

#include "core/base/types.h"

namespace npvol {

// The increasing curve nearest in weighted least squares, by pooling adjacent
// violators. Weights must be positive.
Vec make_increasing(Span values, Span weights);

// The curve whose slopes are the increasing version of these slopes, at the
// level that fits best, and never below the least of the values.
Vec make_convex(Span values, Span weights);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_SHAPE_H_
