// The Gaussian quasi-likelihood of variances.
#ifndef NPVOL_CORE_BASE_QLIKE_H_
#define NPVOL_CORE_BASE_QLIKE_H_

#include "core/base/types.h"

namespace npvol {

struct QuasiSum {
  double sum = kInf;
  Index used = 0;
};

// The sum of target / variance + log(variance). NaN targets are passed over; a
// variance that is not positive gives infinity. `inverses`, if given, receives
// 1 / variance.
QuasiSum quasi_likelihood_sum(Span target, Span variance,
                              double* inverses = nullptr);

// Its mean, which is QLIKE up to a constant and is defined at a zero target.
inline double quasi_likelihood_loss(Span target, Span variance) {
  const QuasiSum found = quasi_likelihood_sum(target, variance);
  return found.used > 0 ? found.sum / static_cast<double>(found.used) : kInf;
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_QLIKE_H_
