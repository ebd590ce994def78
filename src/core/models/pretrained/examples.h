// The rows that the pretrained model learns from, in single precision.
#ifndef NPVOL_CORE_MODELS_PRETRAINED_EXAMPLES_H_
#define NPVOL_CORE_MODELS_PRETRAINED_EXAMPLES_H_

#include "core/base/runtime.h"
#include "core/models/pretrained/inputs.h"
#include "core/models/pretrained/network.h"

namespace npvol {

using Floats = std::vector<float>;

struct Examples {
  // All the `histories` have the same sources. A row of one is drawn `repeats`
  // times in a pass, on average.
  Examples(const std::vector<History>& histories, Span repeats,
           const Runtime& runtime);

  Index width;
  // For each row, its standardised inputs.
  Floats inputs;
  // For each row and output, the mean outcome over the steps up to that
  // output's knot, divided by the row's scale. It is NaN if the history ends
  // before that knot.
  Floats targets;
  // The rows of one pass.
  std::vector<Index> drawn;
  Matrix ranges;  // As in Networks.

 private:
  void add(const History& history, double repeats);
  void standardise();
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PRETRAINED_EXAMPLES_H_
