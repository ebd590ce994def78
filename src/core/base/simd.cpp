#include "core/base/simd.h"

namespace npvol {
namespace {

NPVOL_CLONES void apply(bool logarithm, double* values, Index count) {
  constexpr Index kPacks = 4;
  Index i = 0;
  for (; !logarithm && i + kPacks * kLanes <= count; i += kPacks * kLanes) {
    Pack x[kPacks] = {};
#pragma GCC unroll 4
    for (Index p = 0; p < kPacks; ++p) load(x[p], values + i + p * kLanes);
    take_exps<kPacks>(x);
#pragma GCC unroll 4
    for (Index p = 0; p < kPacks; ++p) store(values + i + p * kLanes, x[p]);
  }
  for (; i < count; i += kLanes) {
    Pack x = {};
    load(x, values + i, count - i, 1.0);
    if (logarithm) {
      take_log(x);
    } else {
      take_exp(x);
    }
    store(values + i, x, count - i);
  }
}

}  // namespace

void exp_in_place(double* values, Index count) { apply(false, values, count); }

void log_in_place(double* values, Index count) { apply(true, values, count); }

}  // namespace npvol
