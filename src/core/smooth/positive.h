// Smoothers that cannot turn a nonnegative response negative (Xu and Phillips,
// 2011), on the weighted rows near one point.
#ifndef NPVOL_CORE_SMOOTH_POSITIVE_H_
#define NPVOL_CORE_SMOOTH_POSITIVE_H_

#include "core/base/status.h"
#include "core/base/types.h"

namespace npvol {

// Row i stands for count[i] observations whose responses add to sum[i].
struct Neighbourhood {
  Index size() const { return length(kernel); }
  MatrixView offsets() const { return {u.data(), size(), dimension}; }

  Index dimension = 1;
  Vec u;  // Offsets from the point, in bandwidths, column by column.
  Vec kernel;
  Vec count;
  Vec sum;
};

// Multiplies each kernel weight by 1 / (1 + lambda' u K), with lambda such that
// the weighted offsets add to zero: equations (7), (8) and (12). Every weight
// stays positive. If the point is not surrounded by data there is no such
// lambda, and the weights are left as they are. In one dimension `lambda` holds
// a first guess, and receives the solution.
Status tilt(Neighbourhood& rows, double& lambda);

struct ExponentialFit {
  double value = kNaN;
  Vec curve;  // The fitted exponential at each row, up to a factor.
  Status status = Status::kOk;
};

// Weighted least squares of the response on exp(a + b' u), at u = 0
// (Ziegelmann, 2002). A slope that diverges is stopped and flagged.
ExponentialFit fit_exponential(const Neighbourhood& rows);

// The same curve by Gaussian quasi-likelihood, which minimises the weighted sum
// of y / v + log(v). It leaves `curve` empty. `slope` holds a first guess, and
// receives the solution.
ExponentialFit fit_log_linear(const Neighbourhood& rows, Vec& slope);

inline ExponentialFit fit_log_linear(const Neighbourhood& rows) {
  Vec slope(rows.dimension, 0.0);
  return fit_log_linear(rows, slope);
}

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_POSITIVE_H_
