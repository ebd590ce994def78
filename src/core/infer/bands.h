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

// Each draw less the estimate, at each point. Single precision halves the
// largest allocation in the package and is ample for a quantile.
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

// The points are `curves` runs of equal length. A pointwise band holds the
// share `level` of the draws at each point, and a simultaneous band holds that
// share of whole draws of each curve. NaN deviations are passed over.
Band make_band(const Deviations& deviations, Index curves, double level,
               bool simultaneous, const Runtime& runtime);

struct SkewedBand {
  Vec se;
  // How far the deviations reach on each side of zero. Neither is negative.
  Vec below;
  Vec above;
};

// The same for one curve whose errors are skewed, so that each side has its
// own scale.
SkewedBand make_skewed_band(const Deviations& deviations, double level,
                            bool simultaneous, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_BANDS_H_
