// Jumps measured by cumulants. A step is normal with the variance `diffusion`,
// plus a Poisson number of normal jumps. Its fourth cumulant is then
// 3 rate size^2 and its sixth 15 rate size^3, however long the step.
#ifndef NPVOL_CORE_MODELS_JUMP_CUMULANTS_H_
#define NPVOL_CORE_MODELS_JUMP_CUMULANTS_H_

#include "core/base/runtime.h"

namespace npvol {

// The distribution of one step; `size` is the variance of a jump.
struct JumpLaw {
  double diffusion = 0.0;
  double rate = 0.0;
  double size = 0.0;
};

struct JumpCumulants {
  // Each row's Hermite polynomial of degree four, whose mean is the fourth
  // cumulant there.
  Vec fourth;
  // The z statistic for jumps: the sum of `fourth`, divided by the standard
  // deviation that the sum has without jumps.
  double evidence = 0.0;
  JumpLaw law;  // Over all the rows.
  // The standard error of the size, computed from the observed rows.
  double size_error = kNaN;
};

// `variances` holds the variance of each change.
JumpCumulants measure_jumps(Span changes, Span variances);

// The law as estimated from each of `draws` simulated samples: a row of
// diffusion, rate and size. The draws are the same in every call.
Matrix redraw_jumps(const JumpLaw& law, Index rows, Index draws,
                    const Runtime& runtime);

// The variance of `square` * step^2 + `fourth` * H, where H is the step's
// Hermite polynomial of degree four.
double step_variance(const JumpLaw& law, double square, double fourth);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_JUMP_CUMULANTS_H_
