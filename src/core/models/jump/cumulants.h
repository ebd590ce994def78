// Jumps measured by cumulants. A step is normal with the variance `diffusion`,
// plus a Poisson number of normal jumps. Its fourth cumulant is then
// 3 rate size^2 and its sixth 15 rate size^3, however long the step.
#ifndef NPVOL_CORE_MODELS_JUMP_CUMULANTS_H_
#define NPVOL_CORE_MODELS_JUMP_CUMULANTS_H_

#include "core/base/runtime.h"

namespace npvol {

// All for one step; `size` is the variance of a jump.
struct JumpLaw {
  double diffusion = 0.0;
  double rate = 0.0;
  double size = 0.0;
};

struct JumpCumulants {
  // Each row's Hermite polynomial of degree four, whose mean is the fourth
  // cumulant there.
  Vec fourth;
  // Their sum over its standard deviation without jumps.
  double evidence = 0.0;
  JumpLaw law;  // Over all the rows.
  // Of the size, from the rows themselves.
  double size_error = kNaN;
};

// `variances` holds each change's own.
JumpCumulants measure_jumps(Span changes, Span variances);

// The law as estimated from each of `draws` simulated samples: a row of
// diffusion, rate and size. The draws are the same in every call.
Matrix redraw_jumps(const JumpLaw& law, Index rows, Index draws,
                    const Runtime& runtime);

// The variance of `square` times a squared step plus `fourth` times its
// polynomial.
double step_variance(const JumpLaw& law, double square, double fourth);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_JUMP_CUMULANTS_H_
