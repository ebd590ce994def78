// Measures how far the mean correlation is from its long-run level.
#ifndef NPVOL_CORE_ASSETS_LEVEL_H_
#define NPVOL_CORE_ASSETS_LEVEL_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

// The mean correlation has a fast and a slow estimate. Ten mixtures of the two
// are tracked. The mixture that is used has the highest likelihood so far, in a
// model in which all pairs of assets have the same correlation.
class CorrelationLevel {
 public:
  // Adds one date's standardised returns, with NaN for an absent asset.
  void add(Span shocks);
  // Let R be the variance of the assets' mean return, divided by the variance
  // of the returns about that mean. This is R under the best mixture, divided
  // by R under the slow estimate.
  double factor() const;

 private:
  // Exponential sums of the mean product of two assets, the mean square, and 1.
  struct Sums {
    double product = 0.0;
    double square = 0.0;
    double mass = 0.0;
  };
  static constexpr Index kMixtures = 10;

  // The largest eigenvalue of the mixture's correlation matrix, for this number
  // of assets.
  double eigenvalue(Index mixture, double assets) const;

  Sums fast_, slow_;
  double assets_ = 0.0;  // An exponential sum, with the slow weights.
  std::array<double, kMixtures> losses_ = {};
};

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_LEVEL_H_
