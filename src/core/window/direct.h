// Forecasts by one regression for each step.
#ifndef NPVOL_CORE_WINDOW_DIRECT_H_
#define NPVOL_CORE_WINDOW_DIRECT_H_

#include <algorithm>

#include "core/base/linalg.h"
#include "core/smooth/kernel.h"
#include "core/window/model.h"

namespace npvol {

struct Projection {
  Projection(double estimate, Status state) : value(estimate), status(state) {}
  explicit Projection(const Smooth& point)
      : Projection(point.estimate[0], point.status[0]) {}

  double value;
  Status status;
};

// The fewest pairs of rows that the regression for a step needs. The result is
// at most 10, because a smoother with a larger min_points simply uses all the
// rows available.
inline Index least_pairs(const SmoothOptions& options, Index fewest) {
  return std::clamp<Index>(options.min_points, fewest, 10);
}

// Calls `project(step)` for each step up to `furthest`, the last step that
// leaves enough pairs of rows. A widened bandwidth is a normal part of the
// estimator, so it is not flagged in a forecast.
template <typename Project>
Forecast project_directly(const Steps& steps, Index furthest,
                          const Runtime& runtime, const Project& project) {
  Forecast out(length(steps), Status::kTooFar);
  for (Index k = 0; k < length(steps) && steps[k] <= furthest; ++k) {
    if (k % 16 == 15) runtime.poll();
    const Projection found = project(steps[k]);
    out.value[k] = found.value;
    out.status[k] =
        found.status == Status::kWidened ? Status::kOk : found.status;
  }
  return out;
}

// Consecutive steps that share one regression, whose response is the mean of
// their outcomes. A cumulative forecast then needs one regression for each
// block, and not one for each step.
struct Block {
  // The block that contains `step`. `ends` holds the last step of each block.
  // Beyond the last of the `ends`, each step is a block of its own.
  Block(const Steps& ends, Index step) : first(step), last(step) {
    const auto end = std::lower_bound(ends.begin(), ends.end(), step);
    if (end == ends.end()) return;
    first = end == ends.begin() ? 1 : *(end - 1) + 1;
    last = *end;
  }

  // For each row, the mean of the values from `first` to `last` rows later.
  // Rows too near the end to have those values are left out.
  Vec outcomes(Span values) const {
    const Index count = values.size() - last;
    Vec means(count, 0.0);
    for (Index step = first; step <= last; ++step) {
      add_multiple(values.slice(step, count),
                   1.0 / static_cast<double>(last - first + 1), means.data());
    }
    return means;
  }

  Index first;
  Index last;
};

// As project_directly(), where `project` takes a block.
template <typename Project>
Forecast project_blocks(const Steps& steps, const Steps& ends, Index furthest,
                        const Runtime& runtime, const Project& project) {
  Projection found(kNaN, Status::kOk);
  Index done = 0;
  return project_directly(steps, furthest, runtime, [&](Index step) {
    if (step > done) {
      const Block block(ends, step);
      done = block.last;
      found =
          done > furthest ? Projection(kNaN, Status::kTooFar) : project(block);
    }
    return found;
  });
}

// Row i holds the `lags` values before `values[first + i]`, newest first, for
// each place from `first` to one past the end.
inline Matrix lagged_values(Span values, Index lags, Index first) {
  Matrix table(values.size() + 1 - first, lags);
  for (Index j = 0; j < lags; ++j) {
    for (Index i = 0; i < table.rows(); ++i)
      table(i, j) = values[first + i - 1 - j];
  }
  return table;
}

}  // namespace npvol

#endif  // NPVOL_CORE_WINDOW_DIRECT_H_
