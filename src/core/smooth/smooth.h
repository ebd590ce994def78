// The smoother's entry points: evaluation, and bandwidth choice for a variance.
#ifndef NPVOL_CORE_SMOOTH_SMOOTH_H_
#define NPVOL_CORE_SMOOTH_SMOOTH_H_

#include "core/base/runtime.h"
#include "core/base/search.h"
#include "core/smooth/kernel.h"

namespace npvol {

// Smooths y on the columns of x, with one bandwidth per column. Under
// leave-one-out, `at` must be x.
Smooth smooth(MatrixView x, Span y, MatrixView at, Span h,
              const SmoothOptions& options, const Runtime& runtime);

struct BandwidthChoice {
  Vec h;
  std::vector<int> edge;  // Per covariate, as in Search.
  double score = kInf;
  // The first scan: the log of the multiple of the pilot, and its score.
  std::vector<Point> grid;
};

// Minimises the quasi-likelihood loss of the leave-one-out smooth of y against
// `target`, between 1/30 and 30 times `pilot`. Several covariates first share
// one multiple, and then each is searched in turn.
BandwidthChoice choose_variance_bandwidth(MatrixView x, Span y, Span target,
                                          Span pilot, SmoothOptions options,
                                          const Runtime& runtime);

// Paths of a nonparametric ARCH: each variance is the smooth at the path's own
// last x.cols() values. `start` holds the first of them, oldest first, and
// `shocks` one column per path.
Matrix simulate_kernel_arch(MatrixView x, Span y, Span h,
                            const SmoothOptions& options, Span start,
                            MatrixView shocks, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_SMOOTH_H_
