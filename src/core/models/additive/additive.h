// The variance m(e) + f1(x1) + f2(x2) + ... of Zhang and Han's (2013) model
// (2). Each f is a multiple of a power of |x|, or a spline that is straight
// between its knots and zero at zero. m is straight in e |e| between its knots,
// which makes the GJR parabola one of its shapes. Beyond its last knot a spline
// grows in proportion. The heights of a spline are its values at the knots, and
// none is negative.
#ifndef NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_
#define NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_

#include "core/base/clustering.h"
#include "core/base/runtime.h"
#include "core/base/status.h"

namespace npvol {

struct AdditiveSpec {
  Index knots = 4;     // The most on each side of zero.
  bool power = false;  // Whether each f is a power, and not a spline.
};

class AdditiveBasis {
 public:
  // Column 0 of `inputs` is e. The others are never negative, unless they enter
  // by a power.
  AdditiveBasis(MatrixView inputs, AdditiveSpec spec);

  // The coefficients are the heights, of which those of m come first, and then
  // any powers. The k-th power belongs to the k-th height after those of m.
  Index size() const { return heights() + powers(); }
  Index heights() const { return starts_.back(); }
  Index news_size() const { return starts_[1]; }
  Index powers() const { return length(scales_); }
  // The mean of |x| for each power. Its height is the value of f there.
  const Vec& scales() const { return scales_; }

  // The derivatives of the variance in the coefficients `theta`.
  Matrix slopes(MatrixView inputs, Span theta) const;
  // The same for the function of one input.
  Matrix slopes(Index input, Span values, Span theta) const;
  // Writes the slopes of one input, and leaves the other columns as they are.
  void fill(Index input, Span values, Span theta, Matrix& out) const;
  // The sum of the functions whose slopes these are.
  Vec variance(MatrixView slopes, Span theta) const;

 private:
  void fill_spline(Index input, Span values, Matrix& out) const;

  std::vector<Vec> knots_;
  Vec scales_;
  std::vector<Index> starts_;  // The first height of each input, and the end.
};

struct AdditiveFit {
  Vec coefficients;
  Status status = Status::kOk;
};

constexpr double kLeastPower = 0.1;
constexpr double kGreatestPower = 10.0;
// The least height of a power, as a share of the mean square. At zero the power
// would have no effect on the likelihood.
constexpr double kLeastHeight = 1e-6;

// By Gaussian quasi-likelihood. The heights of m are kept above half a percent
// of the mean square.
AdditiveFit fit_additive(const AdditiveBasis& basis, MatrixView inputs,
                         Span squares, const Runtime& runtime);

// Of the coefficients as if none had a bound; NaN if they are collinear.
Matrix additive_covariance(MatrixView terms, Span variance,
                           const ClusteredSquares& errors);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_
