#include <algorithm>
#include <cmath>

#include "core/smooth/sums.h"

namespace npvol {
namespace {

// Adds the groups on one side of the centre. Targets are taken in the order
// that makes their windows grow on that side.
template <int Power>
void add_side(const Sample& sample, double h, bool linear, Span targets,
              double centre, Index step, BoxSums& out) {
  constexpr Index kDegree = 2 * Index{Power};
  // Rounding in the expanded polynomial, whose terms reach 5^Power.
  constexpr double kError = Power == 1 ? 1e-14 : 2.5e-13;
  const Vec& x = sample.groups.x;
  const Index split = std::lower_bound(x.begin(), x.end(), centre) - x.begin();
  const auto side = static_cast<double>(step);
  std::array<double, kDegree + 3> count = {};
  std::array<double, kDegree + 3> response = {};
  double magnitude = 0.0;
  Index g = step > 0 ? split : split - 1;
  for (Index n = 0; n < targets.size(); ++n) {
    const Index i = step > 0 ? n : targets.size() - 1 - n;
    for (; g >= 0 && g < length(x) && side * (x[g] - targets[i]) < h;
         g += step) {
      const double s = (x[g] - centre) / h;
      double power = 1.0;
#pragma GCC unroll 9
      for (Index k = 0; k < kDegree + 3; ++k) {
        count[k] += sample.count[g] * power;
        response[k] += sample.sum[g] * power;
        power *= s;
      }
      magnitude += sample.magnitude[g];
      ++out.sources;
    }
    std::array<double, 7> weight;
    kernel_polynomial(Power, (targets[i] - centre) / h, weight.data());
    const auto apply = [&](Channel channel, const double* powers) {
      double sum = 0.0;
#pragma GCC unroll 7
      for (Index k = 0; k <= kDegree; ++k) sum += weight[k] * powers[k];
      out.sum[channel][i] += sum;
    };
    apply(kCount, count.data());
    apply(kResponse, response.data());
    if (!linear) continue;
    apply(kFirst, &count[1]);
    apply(kCross, &response[1]);
    apply(kSecond, &count[2]);
  }
  out.count_error += kError * count[0];
  out.response_error += kError * magnitude;
  out.second_error += kError * count[2];
}

}  // namespace

void polynomial_sums(const Sample& sample, Kernel kernel, double h, bool linear,
                     Span targets, double centre, BoxSums& out) {
  for (Index c = 0; c < (linear ? kChannels : kFirst); ++c) {
    out.sum[c].assign(targets.size(), 0.0);
  }
  out.count_error = out.response_error = out.second_error = 0.0;
  out.sources = 0;
  const auto add = kernel_power(kernel) == 1 ? add_side<1> : add_side<3>;
  add(sample, h, linear, targets, centre, -1, out);
  add(sample, h, linear, targets, centre, 1, out);
}

}  // namespace npvol
