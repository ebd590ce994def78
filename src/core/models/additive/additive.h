// The additive variance m(e) + f1(x1) + f2(x2) + ... of Zhang and Han (2013),
// model (2). Each f is either a multiple of a power of |x|, or a piecewise
// linear spline with f(0) = 0. The spline m is piecewise linear in e |e|, so it
// can take the shape of the GJR parabola. Beyond its last knot, a spline is
// proportional to its argument. The "heights" of a spline are its values at the
// knots. No height is negative.
#ifndef NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_
#define NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_

#include "core/base/clustering.h"
#include "core/base/runtime.h"
#include "core/base/status.h"

namespace npvol {

struct AdditiveSpec {
  Index knots = 4;     // The largest number of knots on each side of zero.
  bool power = false;  // Whether each f is a power, and not a spline.
};

class AdditiveBasis {
 public:
  // Column 0 of `inputs` is e. The others are never negative, unless they enter
  // by a power.
  AdditiveBasis(MatrixView inputs, AdditiveSpec spec);

  // The coefficients are the heights of m, then the heights of each f, and then
  // any powers. The k-th power belongs to the k-th height after the heights of
  // m.
  Index size() const { return heights() + powers(); }
  Index heights() const { return starts_.back(); }
  Index news_size() const { return starts_[1]; }
  Index powers() const { return length(scales_); }
  // The mean of |x| for each power function. The height of that function is its
  // value at this mean.
  const Vec& scales() const { return scales_; }

  // The derivatives of the variance in the coefficients `theta`.
  Matrix slopes(MatrixView inputs, Span theta) const;
  // The same for the function of one input.
  Matrix slopes(Index input, Span values, Span theta) const;
  // Writes the slopes of one input, and leaves the other columns as they are.
  void fill(Index input, Span values, Span theta, Matrix& out) const;
  // The variance of each row: the sum of the functions, from their `slopes`.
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
// The smallest height of a power function, as a share of the mean square. At a
// height of zero, the power would have no effect on the likelihood.
constexpr double kLeastHeight = 1e-6;

// By Gaussian quasi-likelihood. The heights of m are kept above half a percent
// of the mean square.
AdditiveFit fit_additive(const AdditiveBasis& basis, MatrixView inputs,
                         Span squares, const Runtime& runtime);

// The covariance matrix of the coefficients, ignoring their bounds. It is NaN
// if the terms are collinear.
Matrix additive_covariance(MatrixView terms, Span variance,
                           const ClusteredSquares& errors);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_ADDITIVE_ADDITIVE_H_
