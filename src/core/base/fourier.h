// Convolution by the fast Fourier transform.
#ifndef NPVOL_CORE_BASE_FOURIER_H_
#define NPVOL_CORE_BASE_FOURIER_H_

#include <memory>

#include "core/base/types.h"

namespace npvol {

// Transforms a series once, to pass it through many filters.
class Convolver {
 public:
  Convolver();
  explicit Convolver(Span series) : Convolver() { take(series); }
  ~Convolver();

  // Keeps the tables of sines, which cost as much as several filters.
  void take(Span series);

  // The sum over j of weights[j] series[t - j], for each t of the series. There
  // must be as many weights as values.
  Vec filter(Span weights);

 private:
  struct Plan;
  std::unique_ptr<Plan> plan_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_FOURIER_H_
