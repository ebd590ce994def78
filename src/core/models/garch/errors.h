// The distribution of the errors, which have mean zero and variance one. It is
// normal, Student's t, or the skewed t of Fernandez and Steel (1998).
#ifndef NPVOL_CORE_MODELS_GARCH_ERRORS_H_
#define NPVOL_CORE_MODELS_GARCH_ERRORS_H_

#include "core/base/newton.h"

namespace npvol {

enum class ErrorKind : unsigned char { kNormal, kStudent, kSkewed };

// The number of shape parameters of a distribution. The first parameter is one
// over the degrees of freedom, and the second is the skew.
inline Index shape_count(ErrorKind kind) { return static_cast<Index>(kind); }

// Adds the bounds and the starting values of the shape parameters.
void add_shape_bounds(ErrorKind kind, Bounds& bounds);
void add_shape_start(ErrorKind kind, Vec& theta);

// A function of the shape parameters, with its derivatives in them.
struct ShapeJet {
  double value = 0.0;
  double slope[2] = {};
  double second[2][2] = {};
};

// The derivatives of minus the log density. Those in z have a value for each
// row, and those in the shape parameters alone are summed over the rows.
struct ErrorSlopes {
  ErrorSlopes(Index rows, Index shapes)
      : z(rows), zz(rows), shape(rows, shapes), mixed(rows, shapes) {}

  Vec z;
  Vec zz;
  Matrix shape;  // The first derivatives, by row.
  Matrix mixed;  // The cross derivatives in z and each shape parameter.
  double shape_second[2][2] = {};
};

struct ErrorMoments {
  double size;  // The mean of |z|.
  double fall;  // The mean of z^2 [z < 0].
};

class ErrorLaw {
 public:
  // The number of shape parameters gives the kind.
  explicit ErrorLaw(Span shapes);

  // Minus the log-likelihood of the errors. `logs` has room for as many values,
  // and differentiate() reads what is left there.
  double loss(Span z, double* logs) const;
  // Writes the rows of `out` from `first` on.
  void differentiate(Span z, Span logs, Index first, ErrorSlopes& out) const;
  ErrorMoments moments() const;

  // Minus the log density is power log(1 + v^2) - peak, where v is
  // (stretch z + shift) times the `side` that its sign selects.
  struct Form {
    Index shapes = 0;
    ShapeJet power, peak, stretch, shift;
    ShapeJet side[2];
  };

 private:
  Form form_;
  double degrees_ = kInf;
  double skew_ = 1.0;
  double student_size_ = 0.0;  // The mean of |z| without the skew.
};

// The slope of the mean of |z| in each shape parameter.
Vec mean_size_slopes(Span shapes);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_ERRORS_H_
