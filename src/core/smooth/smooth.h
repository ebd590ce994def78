// The smoother's entry points: evaluation, and bandwidth choice.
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

struct Smoother {
  Smooth operator()(MatrixView x, Span y, MatrixView at,
                    const Runtime& runtime) const {
    return smooth(x, y, at, h, options, runtime);
  }

  Vec h;
  SmoothOptions options;
};

// A local linear mean, with the local constant one where no line is determined.
// Those points keep the status that says so.
Smooth smooth_mean(Smoother smoother, MatrixView x, Span y, MatrixView at,
                   const Runtime& runtime);

struct BandwidthChoice {
  Vec h;
  std::vector<int> edge;  // Per covariate, as in Search.
  double score = kInf;
  // The first scan: the log of the multiple of the pilot, and its score.
  std::vector<Point> grid;
};

enum class Criterion { kQuasiLikelihood, kLeastSquares };

// Minimises the loss of the leave-one-out local constant or local linear smooth
// of y against `target`, between 1/30 and 30 times `pilot`. NaN targets are not
// scored. Several covariates first share one multiple, and then each is
// searched in turn.
BandwidthChoice choose_bandwidth(MatrixView x, Span y, Span target, Span pilot,
                                 Criterion criterion, SmoothOptions options,
                                 const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_SMOOTH_H_
