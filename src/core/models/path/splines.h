// The functions of the path model's inputs, and their estimation. Each is a
// line plus, for most, three spline terms: a quadratic spline that is straight
// in its tails.
#ifndef NPVOL_CORE_MODELS_PATH_SPLINES_H_
#define NPVOL_CORE_MODELS_PATH_SPLINES_H_

#include "core/models/path/inputs.h"
#include "core/models/path/ridge.h"

namespace npvol {

// One regressor: an input itself, or its spline term about a knot.
struct Shape {
  bool is_line() const { return std::isnan(knot); }
  // The line of one of the measure's means, which a forecast feeds.
  bool is_level() const { return is_line() && input < kMeans; }
  double operator()(double value) const;
  // For many values, each times its weight.
  void write(Span values, Span weights, double* to) const;

  Index input;
  double knot;
  Prior prior;
};

// The measure's lines come first.
std::vector<Shape> path_shapes(bool returns, Index covariates);

// Coefficients of the shapes and then an intercept, with their covariance.
struct SplineFit {
  Vec coefficients;
  Matrix covariance;
  double degrees = kNaN;  // Of freedom.
};

// The regression of each row's held log measure on the shapes of the row
// before.
class SplineRegression {
 public:
  // `logs` marks the gaps.
  SplineRegression(const std::vector<Shape>& shapes, const PathInputs& inputs,
                   Span logs);

  const Vec& coefficients() const { return coefficients_; }
  // Whether the penalties on the measure's lines, and on the rest, were eased.
  std::array<bool, 2> eased() const { return eased_; }
  // With the penalties in use, or with `nearly_none`.
  SplineFit infer(bool nearly_none) const;

 private:
  std::vector<Prior> priors(std::array<bool, 2> eased) const;

  std::vector<Shape> shapes_;
  Vec roots_;     // Of the weights; zero before a gap.
  Matrix table_;  // The shapes, the intercept and the response, times those.
  Matrix products_;
  Vec coefficients_;
  std::array<bool, 2> eased_ = {};
};

// The weight of row t of n, which rises from one half to three halves.
inline double recency(Index t, Index n) {
  return 0.5 + static_cast<double>(t) / static_cast<double>(n);
}

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_SPLINES_H_
