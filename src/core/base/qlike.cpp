#include "core/base/qlike.h"

#include <algorithm>
#include <cmath>

#include "core/base/simd.h"

namespace npvol {
namespace {

// Logarithms are summed by multiplying this many values at a time.
constexpr Index kRun = 32 * kLanes;

// For a run whose product left the range of a double, or is not positive.
double sum_of_logs(Span target, Span variance) {
  double sum = 0.0;
  for (Index t = 0; t < target.size(); ++t) {
    if (std::isnan(target[t])) continue;
    if (!(variance[t] > 0.0)) return kInf;
    sum += std::log(variance[t]);
  }
  return sum;
}

NPVOL_CLONES QuasiSum sum_run(Span target, Span variance, double* inverses) {
  // Each variance is counted in the first, so that any units will do.
  const double unit = variance[0] > 0.0 ? variance[0] : 1.0;
  const double per_unit = 1.0 / unit;
  const Pack ones = {1.0, 1.0, 1.0, 1.0};
  Pack product = ones;
  Pack ratios = {};
  Bits scored = {};
  Bits sizeable = ~scored;  // So that no product underflows on its way.
  for (Index t = 0; t < target.size(); t += kLanes) {
    Pack variances = {};
    Pack value = {};
    load(variances, variance.begin() + t, target.size() - t, 1.0);
    load(value, target.begin() + t, target.size() - t, kNaN);
    const Pack inverse = 1.0 / variances;
    if (inverses != nullptr) store(inverses + t, inverse, target.size() - t);
    const Bits used = reinterpret_cast<Bits>(value >= -kInf);
    const Pack relative = variances * per_unit;
    scored -= used;
    sizeable &= reinterpret_cast<Bits>(relative > 1e-9) | ~used;
    ratios +=
        reinterpret_cast<Pack>(reinterpret_cast<Bits>(value * inverse) & used);
    product *=
        reinterpret_cast<Pack>((reinterpret_cast<Bits>(relative) & used) |
                               (reinterpret_cast<Bits>(ones) & ~used));
  }
  const auto count =
      static_cast<Index>(scored[0] + scored[1] + scored[2] + scored[3]);
  const double whole = (product[0] * product[1]) * (product[2] * product[3]);
  bool usual = true;
  for (Index lane = 0; lane < kLanes; ++lane) {
    usual = usual && sizeable[lane] != 0 && product[lane] > 1e-70 &&
            product[lane] < 1e70;
  }
  const double logs =
      usual ? std::log(whole) + static_cast<double>(count) * std::log(unit)
            : sum_of_logs(target, variance);
  return {logs < kInf ? logs + total(ratios) : kInf, count};
}

}  // namespace

QuasiSum quasi_likelihood_sum(Span target, Span variance, double* inverses) {
  QuasiSum all = {0.0, 0};
  for (Index first = 0; first < target.size(); first += kRun) {
    const QuasiSum run = sum_run(
        target.slice(first, std::min(kRun, target.size() - first)),
        variance.from(first), inverses != nullptr ? inverses + first : nullptr);
    all = {all.sum + run.sum, all.used + run.used};
  }
  return all;
}

}  // namespace npvol
