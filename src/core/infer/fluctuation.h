// The fluctuation test of Giacomini and Rossi (2010): sums of a loss difference
// over a rolling window, and draws of their maximum under a mean of zero.
#ifndef NPVOL_CORE_INFER_FLUCTUATION_H_
#define NPVOL_CORE_INFER_FLUCTUATION_H_

#include "core/infer/bands.h"

namespace npvol {

struct RollingMaximum {
  Index window = 1;
  bool two_sided = true;  // Whether the maximum is of absolute values.
};

// The sum of each run of `window` values, divided by sqrt(window).
Vec rolling_sums(Span values, Index window);

// The settings of the wild bootstrap. The values are cut into `blocks` blocks.
// The long-run variance is the mean square of `count` cosine transforms, as in
// cosine.h.
struct FlipPlan {
  Index blocks = 1;
  Index count = 1;
};

struct FlippedDraws {
  double sd = kNaN;  // The long-run standard deviation of the values.
  Vec maxima;        // Each over the standard deviation of its own draw.
};

// Each draw cuts the values into blocks of equal length, and gives each block a
// random sign. So a draw is as volatile at each date as the values are.
FlippedDraws flipped_maxima(Span values, FlipPlan plan, RollingMaximum what,
                            const BootstrapOptions& options,
                            const Runtime& runtime);

// Each draw is of `steps` independent standard normal values.
Vec gaussian_maxima(Index steps, RollingMaximum what,
                    const BootstrapOptions& options, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_INFER_FLUCTUATION_H_
