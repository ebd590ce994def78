#include "core/models/pretrained/network.h"

#include "core/base/simd.h"

namespace npvol {
namespace {

// One layer, whose `width` is a multiple of 16.
NPVOL_CLONES void apply_layer(const double* inputs, Index count,
                              const double* weights, Index width, double* out) {
  for (Index first = 0; first < width; first += 4 * kLanes) {
    Pack sums[4];
#pragma GCC unroll 4
    for (Index p = 0; p < 4; ++p)
      load(sums[p], weights + count * width + first + p * kLanes);
    for (Index i = 0; i < count; ++i) {
#pragma GCC unroll 4
      for (Index p = 0; p < 4; ++p) {
        Pack row = {};
        load(row, weights + i * width + first + p * kLanes);
        sums[p] += inputs[i] * row;
      }
    }
#pragma GCC unroll 4
    for (Index p = 0; p < 4; ++p) store(out + first + p * kLanes, sums[p]);
  }
}

}  // namespace

double at_step(const double* knots, Index step) {
  if (step >= kKnotSteps.back()) return knots[kKnots - 1];
  Index k = 0;
  while (kKnotSteps[k + 1] <= step) ++k;
  const double share = static_cast<double>(step - kKnotSteps[k]) /
                       static_cast<double>(kKnotSteps[k + 1] - kKnotSteps[k]);
  return knots[k] + share * (knots[k + 1] - knots[k]);
}

Outputs Networks::outputs(Vec& inputs) const {
  const Layout layout(length(inputs));
  for (Index i = 0; i < layout.inputs; ++i) {
    const double held =
        std::min(std::max(inputs[i], ranges(i, 2)), ranges(i, 3));
    inputs[i] = (held - ranges(i, 0)) / ranges(i, 1);
  }
  Outputs mean = {};
  std::array<double, Layout::kWide> first = {};
  std::array<double, Layout::kSecond> second = {};
  Outputs third = {};
  for (Index j = 0; j < weights.cols(); ++j) {
    const double* own = weights.col(j).begin();
    apply_layer(inputs.data(), layout.inputs, own, Layout::kWide, first.data());
    for (Index k = 0; k < Layout::kFirst; ++k) first[k] = swish(first[k]);
    apply_layer(first.data(), Layout::kFirst, own + layout.second,
                Layout::kSecond, second.data());
    for (double& unit : second) unit = swish(unit);
    apply_layer(second.data(), Layout::kSecond, own + layout.third, kOutputs,
                third.data());
    for (Index k = 0; k < kOutputs; ++k)
      mean[k] += third[k] + first[Layout::kFirst + k];
  }
  for (double& output : mean)
    output =
        std::clamp(output / static_cast<double>(weights.cols()), -6.0, 6.0);
  return mean;
}

}  // namespace npvol
