// What the core reports for each point or window.
#ifndef NPVOL_CORE_BASE_STATUS_H_
#define NPVOL_CORE_BASE_STATUS_H_

#include <array>

namespace npvol {

enum class Status : unsigned char {
  kOk,
  kWidened,
  kEmpty,
  kSingular,
  kNotConverged,
  kNonpositive,
};

// Users see these words, in the order of the enumeration.
inline constexpr std::array<const char*, 6> kStatusText = {
    "ok",       "widened",       "no data in window",
    "singular", "not converged", "variance not positive",
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_STATUS_H_
