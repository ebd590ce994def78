// How far all correlations together stand from their usual level.
#ifndef NPVOL_CORE_ASSETS_LEVEL_H_
#define NPVOL_CORE_ASSETS_LEVEL_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

// The mean correlation has a fast and a slow estimate. Of ten mixtures of them,
// the one that has had the highest likelihood under equal correlations is used.
class CorrelationLevel {
 public:
  // One date's standardised returns, with NaN for the absent.
  void add(Span shocks);
  // The variance of the assets' mean over that about it, as a multiple of the
  // same at the slow level.
  double factor() const;

 private:
  // Exponential sums of the mean product of two assets, the mean square, and 1.
  struct Sums {
    double product = 0.0;
    double square = 0.0;
    double mass = 0.0;
  };
  static constexpr Index kMixtures = 10;

  // The largest eigenvalue among so many assets.
  double eigenvalue(Index mixture, double assets) const;

  Sums fast_, slow_;
  double assets_ = 0.0;  // An exponential sum, with the slow weights.
  std::array<double, kMixtures> losses_ = {};
};

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_LEVEL_H_
