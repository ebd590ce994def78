// Simulation from a fitted semiparametric ARCH-X.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_SIMULATE_H_
#define NPVOL_CORE_MODELS_SEMIARCH_SIMULATE_H_

#include "core/models/semiarch/local.h"

namespace npvol {

// m on a fine grid: linear between its points, and flat beyond the data.
class NewsTable {
 public:
  NewsTable(const LocalLikelihood& likelihood, const Runtime& runtime);
  double operator()(double z) const;

  // Returns that start from `first`, given pi' x for each later row.
  Vec simulate(double first, Span offset, Span shocks) const;

 private:
  double lower_;
  double step_;
  Vec values_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_SIMULATE_H_
