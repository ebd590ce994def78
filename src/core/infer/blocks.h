// The circular block bootstrap of a studentised mean.
#ifndef NPVOL_CORE_INFER_BLOCKS_H_
#define NPVOL_CORE_INFER_BLOCKS_H_

#include "core/base/types.h"

namespace npvol {

// The 95% quantile of Hotelling's statistic for the means of the columns of z.
// It comes from 1,999 bootstrap draws, which are the same in every call. Each
// draw resamples `blocks` blocks, and is studentised by the variance of its own
// block sums, so the result reflects their skewness. NaN if the block sums
// never vary.
double block_critical_value(MatrixView z, Index blocks);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_BLOCKS_H_
