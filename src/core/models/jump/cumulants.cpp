#include "core/models/jump/cumulants.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/base/random.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// The jumps cannot carry more than the whole variance, which bounds their size
// from below where the sixth cumulant is small or negative.
JumpLaw law_of(double second, double fourth, double sixth) {
  if (!(fourth > 0.0)) return {second, 0.0, kNaN};
  const double size = std::max(sixth / (5.0 * fourth), fourth / (3.0 * second));
  const double rate = fourth / (3.0 * size * size);
  return {std::max(second - rate * size, 0.0), rate, size};
}

// Beyond this many jumps a step, their sum is as good as normal.
constexpr double kMostRate = 30.0;

}  // namespace

JumpCumulants measure_jumps(Span changes, Span variances) {
  const Index n = changes.size();
  JumpCumulants out;
  out.fourth.resize(n);
  Vec sixth(n);
  double null_variance = 0.0;
  for (Index i = 0; i < n; ++i) {
    const double q = changes[i] * changes[i];
    const double v = variances[i];
    out.fourth[i] = q * (q - 6.0 * v) + 3.0 * v * v;
    sixth[i] = q * (q * (q - 15.0 * v) + 45.0 * v * v) - 15.0 * v * v * v;
    null_variance += 24.0 * v * v * v * v;
  }
  const auto rows = static_cast<double>(n);
  const double fourth = mean(out.fourth);
  out.evidence = fourth * rows / std::sqrt(null_variance);
  out.law = law_of(mean_square(changes), fourth, mean(sixth));
  for (Index i = 0; i < n; ++i)
    sixth[i] = (sixth[i] / 5.0 - out.law.size * out.fourth[i]) / fourth;
  out.size_error = std::sqrt(variance_of(sixth) / rows);
  return out;
}

Matrix redraw_jumps(const JumpLaw& law, Index rows, Index draws,
                    const Runtime& runtime) {
  const double rate = std::min(law.rate, kMostRate);
  const double none = std::exp(-rate);
  Matrix out(draws, 3);
  parallel_for(draws, runtime, [&](Index draw) {
    Random random(1, draw);
    std::array<double, 3> m = {};
    for (Index i = 0; i < rows; ++i) {
      double jumps = 0.0;
      double rest = random.uniform();
      for (double chance = none; rest > chance && chance > 0.0;
           chance *= rate / ++jumps)
        rest -= chance;
      const double z = random.normal();
      const double q =
          z * z * (law.diffusion + jumps * law.size * law.rate / rate);
      m = {m[0] + q, m[1] + q * q, m[2] + q * q * q};
    }
    for (double& moment : m) moment /= static_cast<double>(rows);
    const JumpLaw row_law =
        law_of(m[0], m[1] - 3.0 * m[0] * m[0],
               m[2] - 15.0 * m[1] * m[0] + 30.0 * m[0] * m[0] * m[0]);
    out(draw, 0) = row_law.diffusion;
    out(draw, 1) = row_law.rate;
    out(draw, 2) = row_law.size;
  });
  return out;
}

// With v the step's variance and q its square, the polynomial is
// q^2 - 6 v q + 3 v^2. The moments of q follow from the cumulants.
double step_variance(const JumpLaw& law, double square, double fourth) {
  const double s = law.size;
  const double v = law.diffusion + law.rate * s;
  const double k4 = 3.0 * law.rate * s * s;
  const double k6 = 5.0 * s * k4;
  const double k8 = 7.0 * s * k6;
  const double of_square = k4 + 2.0 * v * v;
  const double cross = k6 + 8.0 * v * k4;
  const double of_fourth = k8 + 16.0 * v * k6 + 34.0 * k4 * k4 +
                           72.0 * v * v * k4 + 24.0 * v * v * v * v;
  return square * (square * of_square + 2.0 * fourth * cross) +
         fourth * fourth * of_fourth;
}

}  // namespace npvol
