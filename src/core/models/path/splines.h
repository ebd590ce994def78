// The functions of the path model's inputs, and their estimation. Each function
// has a linear term, and most also have three spline terms. Together these make
// a quadratic spline that is linear in its tails.
#ifndef NPVOL_CORE_MODELS_PATH_SPLINES_H_
#define NPVOL_CORE_MODELS_PATH_SPLINES_H_

#include "core/models/path/inputs.h"
#include "core/models/path/ridge.h"

namespace npvol {

// One regressor: an input itself, or its spline term about a knot.
struct Shape {
  bool is_line() const { return std::isnan(knot); }
  // Whether this is the linear term of a mean of the measure. Forecasts update
  // those means.
  bool is_level() const { return is_line() && input < kMeans; }
  double operator()(double value) const;
  // For many values, each times its weight.
  void write(Span values, Span weights, double* to) const;

  Index input;
  double knot;
  Prior prior;
};

// The linear terms of the measure's means come first.
std::vector<Shape> path_shapes(bool returns, Index covariates);

// Coefficients of the shapes and then an intercept, with their covariance.
struct SplineFit {
  Vec coefficients;
  Matrix covariance;
  double degrees = kNaN;  // The effective degrees of freedom.
};

// The regression of each row's log measure, with outliers limited, on the
// shapes of the row before.
class SplineRegression {
 public:
  // `logs` marks the gaps.
  SplineRegression(const std::vector<Shape>& shapes, const PathInputs& inputs,
                   Span logs);

  const Vec& coefficients() const { return coefficients_; }
  // Whether the penalties were reduced: first for the linear terms of the
  // measure's means, and second for all other terms.
  std::array<bool, 2> eased() const { return eased_; }
  // With the penalties in use, or with `nearly_none`.
  SplineFit infer(bool nearly_none) const;

 private:
  std::vector<Prior> priors(std::array<bool, 2> eased) const;

  std::vector<Shape> shapes_;
  Vec roots_;     // Square roots of the weights; zero before a gap.
  Matrix table_;  // The shapes, intercept and response, times `roots_`.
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
