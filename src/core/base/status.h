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
  kBoundary,
  kFewPoints,
  kOneSided,
};

// Users see these words, in the order of the enumeration.
inline constexpr std::array<const char*, 8> kStatusText = {
    "ok",       "widened",    "no data in window", "singular", "not converged",
    "boundary", "few points", "one-sided",
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_STATUS_H_
