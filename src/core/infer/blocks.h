// The circular block bootstrap of a studentised mean.
#ifndef NPVOL_CORE_INFER_BLOCKS_H_
#define NPVOL_CORE_INFER_BLOCKS_H_

#include "core/base/types.h"

namespace npvol {

// The 95% point of Hotelling's statistic for the means of the columns of z,
// over 1,999 fixed draws of this many `blocks`. Each is studentised by its own
// blocks, which carries the skewness of their sums. NaN if those never vary.
double block_critical_value(MatrixView z, Index blocks);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_BLOCKS_H_
