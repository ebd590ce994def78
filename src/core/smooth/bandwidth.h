// Cross-validation of a smoother.
#ifndef NPVOL_CORE_SMOOTH_BANDWIDTH_H_
#define NPVOL_CORE_SMOOTH_BANDWIDTH_H_

#include "core/base/search.h"
#include "core/smooth/smooth.h"

namespace npvol {

struct BandwidthChoice {
  Vec h;
  std::vector<int> edge;  // Per covariate, as in Search.
  double score = kInf;
  // The first scan: the log of the multiple of the pilot, and its score.
  std::vector<Point> grid;
};

enum class Criterion { kQuasiLikelihood, kLeastSquares };

// Chooses the bandwidth that minimises the loss of the leave-one-out smooth of
// y against `target`. The search runs from 1/30 to 30 times `pilot`. NaN
// targets are not scored. With several covariates, one common multiple of
// `pilot` is found first. Each covariate's bandwidth is then searched in turn.
BandwidthChoice choose_bandwidth(MatrixView x, Span y, Span target, Span pilot,
                                 Criterion criterion, SmoothOptions options,
                                 const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_BANDWIDTH_H_
