// Models the volatility clustering that remains in squared standardised
// residuals u. They follow a GARCH(1,1) whose conditional variance g has mean
// one. The surprises v = u - g are uncorrelated, and
//
//   u[t] = 1 + v[t] + alpha (v[t-1] + persistence v[t-2] + ...).
#ifndef NPVOL_CORE_BASE_CLUSTERING_H_
#define NPVOL_CORE_BASE_CLUSTERING_H_

#include "core/base/random.h"

namespace npvol {

struct Clustering {
  double alpha = 0.0;  // Zero if they do not cluster.
  double persistence = 0.0;

  // Takes the weights of a weighted sum of u, in time order. Returns the
  // weights that express the same sum in terms of v.
  Vec carry(Vec weights) const {
    double later = 0.0;
    for (Index t = length(weights) - 1; t >= 0; --t) {
      const double weight = weights[t];
      weights[t] += alpha * later;
      later = weight + persistence * later;
    }
    return weights;
  }

  double next(double variance, double square) const {
    return 1.0 + persistence * (variance - 1.0) + alpha * (square - variance);
  }
};

struct ClusteredSquares {
  Clustering clustering;
  Vec shocks;  // u / g, with mean one.
  double surprise_variance = 0.0;

  // Simulates a series u of the same length, from resampled shocks.
  Vec draw(Random& random) const {
    const Index warm_up = clustering.alpha > 0.0 ? 200 : 0;
    Vec squares(shocks.size());
    double variance = 1.0;
    for (Index t = -warm_up; t < length(shocks); ++t) {
      const double square = variance * shocks[random.below(length(shocks))];
      if (t >= 0) squares[t] = square;
      variance = clustering.next(variance, square);
    }
    return squares;
  }
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_CLUSTERING_H_
