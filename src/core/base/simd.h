// Vector (SIMD) arithmetic on four doubles at a time. The instruction set is
// chosen at run time.
#ifndef NPVOL_CORE_BASE_SIMD_H_
#define NPVOL_CORE_BASE_SIMD_H_

#include <cstdint>
#include <cstring>

#include "core/base/types.h"

// Compiles a function twice; the loader picks the copy that the processor can
// run. Neither copy fuses multiplications, so both give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define NPVOL_CLONES __attribute__((target_clones("avx2", "default")))
#else
#define NPVOL_CLONES
#endif

// A helper of a cloned function must be inlined to share its instructions.
#define NPVOL_INLINE inline __attribute__((always_inline))

namespace npvol {

constexpr Index kLanes = 4;
using Pack = double __attribute__((vector_size(kLanes * sizeof(double))));

// Packs pass by reference because their calling convention differs between
// instruction sets.
NPVOL_INLINE void load(Pack& to, const double* from) {
  std::memcpy(&to, from, sizeof(Pack));
}

// Loads the first `count` lanes, or all four if there are more, and sets the
// others to `fill`.
NPVOL_INLINE void load(Pack& to, const double* from, Index count, double fill) {
  if (count >= kLanes) return load(to, from);
  // Writing lanes one by one would keep the pack out of its register.
  to = Pack{count > 0 ? from[0] : fill, count > 1 ? from[1] : fill,
            count > 2 ? from[2] : fill, fill};
}

NPVOL_INLINE void store(double* to, const Pack& from, Index count = kLanes) {
  if (count >= kLanes) {
    std::memcpy(to, &from, sizeof(Pack));
    return;
  }
  if (count > 0) to[0] = from[0];
  if (count > 1) to[1] = from[1];
  if (count > 2) to[2] = from[2];
}

NPVOL_INLINE double total(const Pack& pack) {
  return (pack[0] + pack[1]) + (pack[2] + pack[3]);
}

// A pack for containers, aligned as the widest instruction set needs.
struct alignas(sizeof(Pack)) Lanes {
  Pack v = {};
};

using Bits = std::uint64_t __attribute__((vector_size(sizeof(Pack))));

constexpr double kLog2High = 0.693147180369123816490;
constexpr double kLog2Low = 1.90821492927058770002e-10;

// Replaces each of a few packs x by exp(x), to about two units in the last
// place. Arguments below -708 give zero, and none may exceed 709. Each stage is
// done for all the packs before the next, so that few operations wait.
template <Index kCount>
NPVOL_INLINE void take_exps(Pack* x) {
  // exp(x) = 2^k exp(r) with |r| <= log(2) / 2, and a Taylor series in r.
  constexpr double kRounder = 6755399441055744.0;  // 1.5 * 2^52
  Bits powers[kCount];
  Pack shifted[kCount];
#pragma GCC unroll 4
  for (Index p = 0; p < kCount; ++p) {
    powers[p] = reinterpret_cast<Bits>(x[p] > -708.0);
    x[p] = reinterpret_cast<Pack>(reinterpret_cast<Bits>(x[p]) & powers[p]);
    shifted[p] = x[p] * 1.4426950408889634 + kRounder;
  }
#pragma GCC unroll 4
  for (Index p = 0; p < kCount; ++p) {
    const Pack k = shifted[p] - kRounder;
    x[p] = (x[p] - k * kLog2High) - k * kLog2Low;
    powers[p] &= (reinterpret_cast<Bits>(shifted[p]) + 1023U) << 52U;
  }
  Pack tails[kCount];
#pragma GCC unroll 4
  for (Index p = 0; p < kCount; ++p) {
    const Pack r = x[p];
    const Pack r2 = r * r;
    const Pack mid = (1.0 / 720 + r * (1.0 / 5040)) +
                     r2 * (1.0 / 40320 + r * (1.0 / 362880));
    const Pack high = (1.0 / 3628800 + r * (1.0 / 39916800)) +
                      r2 * (1.0 / 479001600 + r * (1.0 / 6227020800.0));
    tails[p] = mid + (r2 * r2) * high;
  }
#pragma GCC unroll 4
  for (Index p = 0; p < kCount; ++p) {
    const Pack r = x[p];
    const Pack r2 = r * r;
    const Pack low =
        (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
    tails[p] = r2 * (low + (r2 * r2) * tails[p]);
  }
#pragma GCC unroll 4
  for (Index p = 0; p < kCount; ++p)
    x[p] = (1.0 + (x[p] + tails[p])) * reinterpret_cast<Pack>(powers[p]);
}

NPVOL_INLINE void take_exp(Pack& x) { take_exps<1>(&x); }

// Replaces x by log(x), for x positive, finite and not subnormal.
NPVOL_INLINE void take_log(Pack& x) {
  // x = 2^k m with m within a factor of root two of 1, and log(m) = 2 atanh(s).
  constexpr std::uint64_t kRootHalf = 0x3FE6A09E667F3BCDU;
  constexpr std::uint64_t kOne = 0x3FF0000000000000U;
  const Bits moved = reinterpret_cast<Bits>(x) + (kOne - kRootHalf);
  const Pack k = reinterpret_cast<Pack>((moved >> 52U) | 0x4330000000000000U) -
                 (4503599627370496.0 + 1023.0);
  const Pack m =
      reinterpret_cast<Pack>((moved & 0x000FFFFFFFFFFFFFU) + kRootHalf);
  const Pack s = (m - 1.0) / (m + 1.0);
  const Pack z = s * s;
  const Pack z2 = z * z;
  const Pack z4 = z2 * z2;
  const Pack low = (2.0 / 3 + z * (2.0 / 5)) + z2 * (2.0 / 7 + z * (2.0 / 9));
  const Pack high =
      (2.0 / 11 + z * (2.0 / 13)) + z2 * (2.0 / 15 + z * (2.0 / 17));
  const Pack series = low + z4 * (high + z4 * (2.0 / 19));
  x = k * kLog2High + (2.0 * s + (s * z * series + k * kLog2Low));
}

// The same two functions over an array.
void exp_in_place(double* values, Index count);
void log_in_place(double* values, Index count);

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_SIMD_H_
