// Forecasts of the covariates beyond a forecast origin.
#ifndef NPVOL_CORE_WINDOW_COVARIATES_H_
#define NPVOL_CORE_WINDOW_COVARIATES_H_

#include "core/window/model.h"

namespace npvol {

// An AR(1) for a covariate, by least squares. Its root is kept at most one in
// absolute value.
class CovariateLine {
 public:
  explicit CovariateLine(Span values);

  double slope() const { return slope_; }
  double next(double value) const { return to_ + slope_ * (value - from_); }

 private:
  double from_;
  double to_;
  double slope_ = 0.0;
};

std::vector<CovariateLine> covariate_lines(MatrixView x);

// The value of covariate j on row k after the origin, if it is known; else NaN.
inline double known_value(const Rows& rows, Index k, Index j) {
  return k < rows.later.rows() ? rows.later(k, j) : kNaN;
}

// The next `count` rows of x. Values that are known in advance are used as they
// are, and the others are forecast by `lines`.
Matrix carry_forward(const std::vector<CovariateLine>& lines, const Rows& rows,
                     Index count);

}  // namespace npvol

#endif  // NPVOL_CORE_WINDOW_COVARIATES_H_
