// Random numbers for the bootstraps. Each draw has its own stream, so results
// do not depend on which thread runs it.
#ifndef NPVOL_CORE_BASE_RANDOM_H_
#define NPVOL_CORE_BASE_RANDOM_H_

#include <cmath>
#include <cstdint>

#include "core/base/types.h"

namespace npvol {

// SplitMix64 (Steele, Lea and Flood, 2014).
class Random {
 public:
  Random(std::uint64_t seed, Index stream)
      : state_(mix(mix(seed) + static_cast<std::uint64_t>(stream))) {}

  // On [0, 1).
  double uniform() {
    state_ += 0x9E3779B97F4A7C15U;
    return static_cast<double>(static_cast<std::int64_t>(mix(state_) >> 11U)) *
           0x1p-53;
  }

  Index below(Index count) {
    return static_cast<Index>(uniform() * static_cast<double>(count));
  }

  // Marsaglia's polar method, which gives two values at a time.
  double normal() {
    has_spare_ = !has_spare_;
    if (!has_spare_) return spare_;
    while (true) {
      const double a = 2.0 * uniform() - 1.0;
      const double b = 2.0 * uniform() - 1.0;
      const double square = a * a + b * b;
      if (square >= 1.0 || square == 0.0) continue;
      const double factor = std::sqrt(-2.0 * std::log(square) / square);
      spare_ = b * factor;
      return a * factor;
    }
  }

 private:
  static std::uint64_t mix(std::uint64_t z) {
    z = (z ^ (z >> 30U)) * 0xBF58476D1CE4E5B9U;
    z = (z ^ (z >> 27U)) * 0x94D049BB133111EBU;
    return z ^ (z >> 31U);
  }

  std::uint64_t state_;
  double spare_ = 0.0;
  bool has_spare_ = false;
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_RANDOM_H_
