// A bootstrap band for m, around the centres of pivot.h. A band around the fit
// itself would ignore the fit's bias. That bias is large at a bandwidth that
// was chosen to forecast well.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_BOOTSTRAP_H_
#define NPVOL_CORE_MODELS_SEMIARCH_BOOTSTRAP_H_

#include "core/infer/variance_band.h"
#include "core/models/semiarch/pivot.h"

namespace npvol {

// Draws of the error in each centre. With r = truth / centre, the error is
// -log(r) if r > 1, and 1 - r otherwise. The log is not used for small r,
// because the estimation error in pi can make r negative.
//
// Each draw simulates squared returns from the fit's `variance`, which is in
// the original order of the rows. The same squares give both the error of the
// local quadratic and the error of pi at the bandwidth `h`. So the correlation
// of the two errors is kept.
Deviations news_errors(const SemiarchData& data, double h, Span variance,
                       const NewsPivots& pivots, const Smoother& smoother,
                       const ClusteringFit& fit_errors, Span at,
                       const BootstrapOptions& options, const Runtime& runtime);

struct NewsBand {
  Vec se;
  // How far the band reaches from each centre.
  Vec down;
  Vec up;
};

NewsBand news_band(const Deviations& errors, Span centres, double level,
                   bool simultaneous, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_BOOTSTRAP_H_
