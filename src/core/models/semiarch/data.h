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
  // The same rows as `whole`, with other squares. Rows beyond the end of
  // `squares` are dropped.
  SemiarchData(const SemiarchData& whole, Span squares);
  Index size() const { return length(z); }
  // These convert from the original order of the rows to the sorted order, and
  // back. Either argument may be empty.
  void set_variance(Span by_row, bool weight);
  Vec unsorted(Span sorted) const;

  std::vector<Index> order;  // The row that each sorted row came from.
  Vec z;
  Vec y;  // The squared returns.
  Matrix x;
  // Each row's variance, or empty. If it is set, the standard errors of pi
  // assume that the variance of y is proportional to variance^2. With
  // `weighted`, each row is weighted by 1 / variance^2.
  Vec variance;
  bool weighted = false;
  // The clustering of the squares divided by their variance, in the original
  // order of the rows.
  Clustering clustering;
};

struct Robinson {
  Vec pi;
  Vec unconstrained;
  // Covariance matrices of the unconstrained estimate. The first is the best
  // type that the data allow.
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
