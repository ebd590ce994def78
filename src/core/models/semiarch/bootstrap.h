// A bootstrap band for m, about the centres of pivot.h. Draws about the fit
// itself would miss its bias, which is large at a bandwidth that was chosen to
// forecast well.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_BOOTSTRAP_H_
#define NPVOL_CORE_MODELS_SEMIARCH_BOOTSTRAP_H_

#include "core/infer/variance_band.h"
#include "core/models/semiarch/pivot.h"

namespace npvol {

// Draws of the error in each centre: minus the log of the truth over the centre
// where the truth is the larger, and otherwise one less that ratio. The error
// in pi can carry the ratio below zero, where it has no log.
//
// Each draw makes new squares about the fit's `variance`, which is in the order
// that the rows came in. The same squares give the error of the local quadratic
// and the error of pi at the bandwidth `h`, so their correlation is kept.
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
