#include "core/base/simd.h"

namespace npvol {
namespace {

NPVOL_CLONES void apply(bool logarithm, double* values, Index count) {
  for (Index i = 0; i < count; i += kLanes) {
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
