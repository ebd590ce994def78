// Simulation from a fitted semiparametric ARCH-X, and its bootstrap.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_BOOTSTRAP_H_
#define NPVOL_CORE_MODELS_SEMIARCH_BOOTSTRAP_H_

#include "core/infer/bands.h"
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

// Deviations of log(m + the mean of pi' x) at `at`. Each draw resamples the
// standardized residuals, keeps the covariates x as observed, and estimates
// both pi and m again. `e` holds the demeaned returns, one more than the rows
// of x.
Deviations bootstrap_news(Span e, MatrixView x, NewsSmoother how, Span at,
                          const BootstrapOptions& options,
                          const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_BOOTSTRAP_H_
