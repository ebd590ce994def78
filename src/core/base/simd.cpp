#include "core/base/simd.h"

#include <cstdint>

namespace npvol {
namespace {

using Bits = std::uint64_t __attribute__((vector_size(sizeof(Pack))));

// exp(x) = 2^k exp(r) with |r| <= log(2) / 2, and a Taylor series for exp(r).
NPVOL_CLONES void exp_packs(double* values, Index count) {
  constexpr double kRounder = 6755399441055744.0;  // 1.5 * 2^52
  constexpr double kLog2High = 0.693147180369123816490;
  constexpr double kLog2Low = 1.90821492927058770002e-10;
  for (Index i = 0; i < count; i += kLanes) {
    Pack x = {};
    load(x, values + i, count - i, 0.0);
    const Bits keep = reinterpret_cast<Bits>(x > -708.0);
    x = reinterpret_cast<Pack>(reinterpret_cast<Bits>(x) & keep);
    const Pack shifted = x * 1.4426950408889634 + kRounder;
    const Pack k = shifted - kRounder;
    const Pack r = (x - k * kLog2High) - k * kLog2Low;
    const Pack r2 = r * r;
    const Pack r4 = r2 * r2;
    const Pack low =
        (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));
    const Pack mid = (1.0 / 720 + r * (1.0 / 5040)) +
                     r2 * (1.0 / 40320 + r * (1.0 / 362880));
    const Pack high = (1.0 / 3628800 + r * (1.0 / 39916800)) +
                      r2 * (1.0 / 479001600 + r * (1.0 / 6227020800.0));
    const Pack series = 1.0 + (r + r2 * (low + r4 * (mid + r4 * high)));
    const Bits power =
        ((reinterpret_cast<Bits>(shifted) + 1023U) << 52U) & keep;
    const Pack result = series * reinterpret_cast<Pack>(power);
    store(values + i, result, count - i);
  }
}

}  // namespace

void exp_in_place(double* values, Index count) { exp_packs(values, count); }

}  // namespace npvol
