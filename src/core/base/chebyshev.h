// Interpolation of a smooth function from its values at Chebyshev points.
#ifndef NPVOL_CORE_BASE_CHEBYSHEV_H_
#define NPVOL_CORE_BASE_CHEBYSHEV_H_

#include "core/base/types.h"

namespace npvol {

class Chebyshev {
 public:
  // `count` points from upper down to lower, both included.
  static Vec nodes(double lower, double upper, Index count);

  Chebyshev(double lower, double upper, Span values);

  // The size of the last three coefficients, which estimates the error.
  double tail() const;
  Vec operator()(Span at) const;

 private:
  double centre_;
  double scale_;
  Vec coefficients_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_CHEBYSHEV_H_
