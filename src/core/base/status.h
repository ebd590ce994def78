// The status that the core reports for each evaluation point or window.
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
  kNotPositive,
  kNotFinite,
  kTooFar,
  kExplosive,
  kStabilised,
  kEdge,
  kBeyond,
  kFloored,
};

// Users see these words, in the order of the enumeration.
inline constexpr std::array<const char*, 16> kStatusText = {
    "ok",
    "widened",
    "no data in window",
    "singular",
    "not converged",
    "boundary",
    "few points",
    "one-sided",
    "variance not positive",
    "not finite",
    "horizon too long for the data",
    "explosive",
    "stabilised",
    "estimate on an edge",
    "beyond the data",
    "floored",
};

inline Status first_fault(Status first, Status second) {
  return first == Status::kOk ? second : first;
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_STATUS_H_
