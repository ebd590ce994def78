#include "core/models/pretrained/examples.h"

#include <algorithm>

namespace npvol {

Examples::Examples(const std::vector<History>& histories, Span repeats,
                   const Runtime& runtime)
    : width(input_count(histories[0].sources())), ranges(width, 4) {
  Index rows = 0;
  for (const History& history : histories) rows += history.size();
  inputs.reserve(rows * width);
  targets.reserve(rows * kOutputs);
  for (Index i = 0; i < length(histories); ++i) {
    runtime.poll();
    add(histories[i], repeats[i]);
  }
  if (!drawn.empty()) standardise();
}

void Examples::add(const History& history, double repeats) {
  PretrainedInputs state(history.sources(), !history.days.empty());
  std::vector<TargetPair> totals = {{0.0, 0.0}};
  std::vector<std::pair<Index, TargetPair>> origins;
  Vec row;
  double owed = 0.0;
  for (Index t = 1; t <= history.size(); ++t) {
    state.advance(history);
    totals.push_back({totals.back()[0] + state.outcomes()[0],
                      totals.back()[1] + state.outcomes()[1]});
    const TargetPair scales = state.scales();
    if (t < kFewestRows || !(scales[0] > 0.0 || scales[1] > 0.0)) continue;
    owed += repeats;
    if (owed < 1.0) continue;
    const auto count = static_cast<Index>(owed);
    owed -= static_cast<double>(count);
    drawn.insert(drawn.end(), count, length(inputs) / width);
    origins.emplace_back(t, scales);
    state.fill(row);
    for (const double value : row) inputs.push_back(static_cast<float>(value));
  }
  for (const auto& [t, scales] : origins) {
    for (Index k = 0; k < kOutputs; ++k) {
      const Index steps = kKnotSteps[k % kKnots];
      const Index which = k / kKnots;
      const double sum = t + steps > history.size()
                             ? kNaN
                             : totals[t + steps][which] - totals[t][which];
      targets.push_back(
          static_cast<float>(sum / static_cast<double>(steps) / scales[which]));
    }
  }
}

// An input is held between its quantiles at one in 5,000 from each end.
void Examples::standardise() {
  const Index rows = length(inputs) / width;
  const Index stride = rows / 200000 + 1;
  for (Index j = 0; j < width; ++j) {
    Vec values;
    for (Index i = 0; i < rows; i += stride)
      values.push_back(inputs[i * width + j]);
    std::sort(values.begin(), values.end());
    const Index outer = length(values) / 5000;
    const double low = values[outer];
    const double high = values[length(values) - 1 - outer];
    FadingMean centre(kInf);
    FadingMean square(kInf);
    for (double& value : values)
      centre.add(value = std::clamp(value, low, high));
    for (const double value : values)
      square.add((value - centre.mean()) * (value - centre.mean()));
    ranges(j, 0) = centre.mean();
    ranges(j, 1) = high > low ? std::sqrt(square.mean()) : 1.0;
    ranges(j, 2) = low;
    ranges(j, 3) = high;
  }
  for (Index i = 0; i < rows; ++i) {
    for (Index j = 0; j < width; ++j) {
      float& value = inputs[i * width + j];
      const double held = std::clamp<double>(value, ranges(j, 2), ranges(j, 3));
      value = static_cast<float>((held - ranges(j, 0)) / ranges(j, 1));
    }
  }
}

}  // namespace npvol
