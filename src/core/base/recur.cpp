#include "core/base/recur.h"

#include <cmath>

#include "core/base/simd.h"

namespace npvol {
namespace {

// Each value follows from the one eight places before and the eight terms
// between, so packs of four seldom wait for each other. The pointers are to the
// first values in the direction of `step`, which is 1 or -1.
NPVOL_CLONES void run(const double* from, Index count, Index step, double beta,
                      double before, double* to) {
  Index t = 0;
  const auto one_by_one = [&](Index end) {
    for (; t < end; ++t) to[step * t] = before = from[step * t] + beta * before;
  };
  if (count >= 3 * kLanes) {
    one_by_one(2 * kLanes);
    const double beta2 = beta * beta;
    const double beta4 = beta2 * beta2;
    const Index lowest = step > 0 ? 0 : 1 - kLanes;
    Pack older = {};
    Pack newer = {};
    load(older, to + lowest);
    load(newer, to + lowest + step * kLanes);
    Pack last_four = newer - beta4 * older;
    for (; t + kLanes <= count; t += kLanes) {
      const double* newest = from + lowest + step * t;
      Pack terms[4] = {};
      load(terms[0], newest);
      load(terms[1], newest - step);
      load(terms[2], newest - 2 * step);
      load(terms[3], newest - 3 * step);
      const Pack four =
          (terms[0] + beta * terms[1]) + beta2 * (terms[2] + beta * terms[3]);
      const Pack value = (four + beta4 * last_four) + (beta4 * beta4) * older;
      store(to + lowest + step * t, value);
      last_four = four;
      older = newer;
      newer = value;
    }
    before = to[step * (t - 1)];
  }
  one_by_one(count);
}

}  // namespace

void recur(Span from, double beta, double before, double* to) {
  run(from.begin(), from.size(), 1, beta, before, to);
}

void recur_backward(Span from, double beta, double after, double* to) {
  if (from.empty()) return;
  run(from.end() - 1, from.size(), -1, beta, after, to + from.size() - 1);
}

Vec exponential_means(Span values, double half_life) {
  const double kept = std::exp2(-1.0 / half_life);
  Vec means(values.size(), kNaN);
  double mass = 0.0;
  double sum = 0.0;
  for (Index t = 0; t < values.size(); ++t) {
    if (std::isnan(values[t])) continue;
    mass = kept * mass + 1.0;
    sum = kept * sum + values[t];
    means[t] = sum / mass;
  }
  return means;
}

}  // namespace npvol
