// The networks of the pretrained model, and what their outputs mean.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_NETWORK_H_
#define NPVOL_CORE_MODELS_PRETRAINED_NETWORK_H_

#include <algorithm>
#include <array>

#include "core/base/types.h"

namespace npvol {

// An output is log(forecast / scale) for one of these steps. The first eight
// outputs are for the variance of returns, and the other eight are for the
// measure. Forecasts are linear between these steps, and constant after the
// last.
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

// Networks that were trained together. `ranges` has a row for each input, with
// the input's centre, scale, minimum and maximum. An input is kept within its
// range in the training data, so that an unusual asset does not give an absurd
// forecast. `weights` has a column for each network.
struct Networks {
  // The mean of the networks' outputs. `inputs` is overwritten.
  Outputs outputs(Vec& inputs) const;

  MatrixView ranges;
  MatrixView weights;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PRETRAINED_NETWORK_H_
