// Convolution by the fast Fourier transform.
#ifndef NPVOL_CORE_BASE_FOURIER_H_
#define NPVOL_CORE_BASE_FOURIER_H_

#include <complex>

#include "core/base/types.h"

namespace npvol {

// Transforms a series once, to pass it through many filters.
class Convolver {
 public:
  Convolver() = default;
  explicit Convolver(Span series) { take(series); }

  // Replaces the series. The table of roots of unity is reused, because
  // computing it costs as much as one filter.
  void take(Span series);

  // The sum over j of weights[j] series[t - j], for each t of the series. There
  // must be as many weights as values.
  Vec filter(Span weights) const;

 private:
  Index size_ = 0;
  std::vector<std::complex<double>> roots_;
  Vec series_;  // Its remainders.
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_FOURIER_H_
