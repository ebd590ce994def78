// How far the t statistic of a local mean is from standard normal when the
// covariate is the series' own last value, and is close to a random walk. Near
// its lowest value such a series has always risen again.
#ifndef NPVOL_CORE_INFER_UNIT_ROOT_H_
#define NPVOL_CORE_INFER_UNIT_ROOT_H_

#include "core/smooth/pivot.h"

namespace npvol {

// The root mean square of that statistic at each of the `ranks`, from zero to
// one half, over 200 fixed Gaussian autoregressions. They have this many `rows`
// and the root 1 - reversion / rows. The smoother's bandwidth is in standard
// deviations of the series.
Vec unit_root_spread(Index rows, double reversion, const Smoother& smoother,
                     Span ranks, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_UNIT_ROOT_H_
