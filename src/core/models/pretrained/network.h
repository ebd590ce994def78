// The networks of the pretrained model, and what their outputs mean.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_NETWORK_H_
#define NPVOL_CORE_MODELS_PRETRAINED_NETWORK_H_

#include <algorithm>
#include <array>

#include "core/base/types.h"

namespace npvol {

// An output is the log of the forecast of one of these steps, over its scale.
// The variance of returns has the first eight outputs, and the measure the
// others. Forecasts are linear between these steps, and flat beyond the last.
constexpr Index kKnots = 8;
constexpr std::array<Index, kKnots> kKnotSteps = {1, 2, 3, 5, 10, 22, 66, 250};
constexpr Index kOutputs = 2 * kKnots;
using Outputs = std::array<double, kOutputs>;

// The forecast of a step, from the forecasts at the knots.
double at_step(const double* knots, Index step);

// A linear term, plus two hidden layers. A layer's weights are a row for each
// of its inputs, and then a row of intercepts. The first layer gives the first
// hidden units, and after them the linear term.
struct Layout {
  static constexpr Index kFirst = 64;
  static constexpr Index kSecond = 32;
  static constexpr Index kWide = kFirst + kOutputs;

  explicit Layout(Index count)
      : inputs(count),
        second((count + 1) * kWide),
        third(second + (kFirst + 1) * kSecond),
        size(third + (kSecond + 1) * kOutputs) {}

  Index inputs;
  Index second;  // Where that layer's weights begin.
  Index third;
  Index size;
};

// The hard swish of Howard and others (2019), which needs no exponential.
template <typename Number>
Number swish(Number x) {
  return x * std::clamp<Number>(x * Number{0.2F} + Number{0.5F}, 0, 1);
}

// Networks that were trained together. `ranges` has a row for each input: its
// centre and scale, and the least and greatest value that it may take. An input
// is held to what the training saw, so that a strange asset gives no absurd
// forecast. `weights` has a column for each network.
struct Networks {
  // The mean of the networks' outputs. `inputs` is overwritten.
  Outputs outputs(Vec& inputs) const;

  MatrixView ranges;
  MatrixView weights;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PRETRAINED_NETWORK_H_
