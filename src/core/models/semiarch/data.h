// The rows of variance = m(z) + pi' x (Zhang and Han, 2013), sorted by z.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_DATA_H_
#define NPVOL_CORE_MODELS_SEMIARCH_DATA_H_

#include "core/base/clustering.h"
#include "core/base/runtime.h"
#include "core/base/status.h"
#include "core/models/semiarch/grid.h"

namespace npvol {

struct SemiarchData {
  // `squares` should have a mean near one: the limits on m assume it.
  SemiarchData(Span shocks, Span squares, MatrixView covariates);
  // The same rows with other squares, less those beyond the last of them.
  SemiarchData(const SemiarchData& whole, Span squares);
  Index size() const { return length(z); }
  // From the rows as they came, and back to them. Either may be empty.
  void set_variance(Span by_row, bool weight);
  Vec unsorted(Span sorted) const;

  std::vector<Index> order;  // The row that each sorted row came from.
  Vec z;
  Vec y;  // The squared returns.
  Matrix x;
  // Each row's variance, or empty. With it the errors of pi take the variance
  // of y to be a multiple of its square, and `weighted` weights by that.
  Vec variance;
  bool weighted = false;
  // Of the squares over their variance, in the order that the rows came in.
  Clustering clustering;
};

struct Robinson {
  Vec pi;
  Vec unconstrained;
  // Of the unconstrained estimate. The first is the best that the data allow.
  Matrix covariance;
  Matrix robust_covariance;
  Matrix classical_covariance;
  Status status = Status::kOk;
};

// Robinson's (1988) regression of y on x, each less its Gaussian kernel mean
// given z, subject to pi >= 0.
Robinson estimate_pi(const SemiarchData& data, double h);
// The same on a grid that has these rows, with or without the covariances.
Robinson estimate_pi(const SemiarchData& data, const GaussianGrid& grid,
                     bool covariances);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_DATA_H_
