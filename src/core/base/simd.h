// Four doubles at a time, with the instruction set chosen at run time.
#ifndef NPVOL_CORE_BASE_SIMD_H_
#define NPVOL_CORE_BASE_SIMD_H_

#include <cstring>

#include "core/base/types.h"

// Compiles a function twice; the loader picks the copy that the processor can
// run. Neither copy fuses multiplications, so both give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define NPVOL_CLONES __attribute__((target_clones("avx2", "default")))
#else
#define NPVOL_CLONES
#endif

namespace npvol {

constexpr Index kLanes = 4;
using Pack = double __attribute__((vector_size(kLanes * sizeof(double))));

// Packs pass by reference because their calling convention differs between
// instruction sets.
inline void load(Pack& to, const double* from) {
  std::memcpy(&to, from, sizeof(Pack));
}

// Loads the first `count` lanes, or all four if there are more, and sets the
// others to `fill`.
inline void load(Pack& to, const double* from, Index count, double fill) {
  if (count >= kLanes) return load(to, from);
  for (Index l = 0; l < kLanes; ++l) to[l] = l < count ? from[l] : fill;
}

inline void store(double* to, const Pack& from, Index count = kLanes) {
  if (count >= kLanes) {
    std::memcpy(to, &from, sizeof(Pack));
    return;
  }
  for (Index l = 0; l < count; ++l) to[l] = from[l];
}

inline double total(const Pack& pack) {
  return (pack[0] + pack[1]) + (pack[2] + pack[3]);
}

// Replaces each value by its exponential, to within two units in the last
// place. Arguments below -708 give zero; arguments must not exceed 709.
void exp_in_place(double* values, Index count);

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_SIMD_H_
