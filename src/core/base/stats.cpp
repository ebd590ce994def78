#include "core/base/stats.h"

#include "core/base/simd.h"

namespace npvol {
namespace {

NPVOL_CLONES double find_least(Span values, double sign) {
  constexpr Index kRuns = 2;
  Pack least[kRuns] = {Pack{} + kInf, Pack{} + kInf};
  Index i = 0;
  for (; i + kRuns * kLanes <= values.size(); i += kRuns * kLanes) {
#pragma GCC unroll 2
    for (Index k = 0; k < kRuns; ++k) {
      Pack value = {};
      load(value, values.begin() + i + k * kLanes);
      value *= sign;
      least[k] = value < least[k] ? value : least[k];
    }
  }
  const Pack both = least[1] < least[0] ? least[1] : least[0];
  double out = std::min({both[0], both[1], both[2], both[3]});
  for (; i < values.size(); ++i) out = std::min(out, sign * values[i]);
  return out;
}

}  // namespace

double least_of(Span values, double sign) { return find_least(values, sign); }

}  // namespace npvol
