// Measures how far the t statistic of a local mean is from standard normal when
// the covariate is the previous value of the series, and the series is close to
// a random walk. The local mean is then biased. For example, such a series has
// always risen after its lowest value in the sample.
#ifndef NPVOL_CORE_INFER_UNIT_ROOT_H_
#define NPVOL_CORE_INFER_UNIT_ROOT_H_

#include "core/smooth/pivot.h"

namespace npvol {

// The root mean square of that t statistic over 200 simulated Gaussian
// autoregressions, which are the same in every call. There is one result for
// each of the `ranks`, which are quantile levels of the series from zero to one
// half. Each autoregression has `rows` rows and the root 1 - reversion / rows.
// The smoother's bandwidth is in standard deviations of the series.
Vec unit_root_spread(Index rows, double reversion, const Smoother& smoother,
                     Span ranks, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_UNIT_ROOT_H_
