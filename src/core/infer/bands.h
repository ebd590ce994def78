// Bands from bootstrap draws of one or more curves.
#ifndef NPVOL_CORE_INFER_BANDS_H_
#define NPVOL_CORE_INFER_BANDS_H_

#include <cstdint>

#include "core/base/runtime.h"

namespace npvol {

struct BootstrapOptions {
  Index draws = 0;
  std::uint64_t seed = 0;
  // Rebuild each series from its own past, or hold the regressors as observed.
  bool recursive = true;
};

// The difference between each bootstrap draw and the estimate, at each point.
// This is the largest allocation in the package. Single precision halves it,
// and is accurate enough for a quantile.
class Deviations {
 public:
  Deviations(Index points, Index draws)
      : values_(filled(points * draws, static_cast<float>(kNaN))),
        points_(points),
        draws_(draws) {}

  Index points() const { return points_; }
  Index draws() const { return draws_; }
  double get(Index point, Index draw) const {
    return values_[point + draw * points_];
  }
  void set(Index point, Index draw, double value) {
    values_[point + draw * points_] = static_cast<float>(value);
  }

 private:
  std::vector<float> values_;
  Index points_;
  Index draws_;
};

struct Band {
  Vec se;  // The root mean square deviation, which carries the bias.
  Vec half_width;
};

// The points belong to `curves` curves of equal length, stored one after
// another. A pointwise band contains the share `level` of the draws at each
// point. A simultaneous band contains that share of the draws at all the points
// of a curve at once. NaN deviations are ignored.
Band make_band(const Deviations& deviations, Index curves, double level,
               bool simultaneous, const Runtime& runtime);

struct SkewedBand {
  Vec se;
  // How far the deviations reach on each side of zero. Neither is negative.
  Vec below;
  Vec above;
};

// As make_band(), for one curve whose errors are skewed. The band has a
// separate width on each side.
SkewedBand make_skewed_band(const Deviations& deviations, double level,
                            bool simultaneous, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_BANDS_H_
