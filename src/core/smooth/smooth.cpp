#include "core/smooth/smooth.h"

#include "core/smooth/positive_one.h"
#include "core/smooth/product.h"
#include "core/smooth/thin.h"
#include "core/smooth/tree_smooth.h"
#include "core/smooth/univariate.h"

namespace npvol {
namespace {

// For fewer points than this, a pass over the data each is cheaper than a sort.
constexpr Index kFewPoints = 8;
}  // namespace

Smooth smooth(MatrixView x, Span y, MatrixView at, Span h,
              const SmoothOptions& options, const Runtime& runtime) {
  if (x.cols() > 1 && suits_tree(x, at, h, options))
    return tree_smooth(x, y, h, options, runtime);
  if (x.cols() > 1 || (at.rows() < kFewPoints && !options.linear()))
    return product_smooth(x, y, at, h, options, runtime);
  const auto sums = [&](const SmoothOptions& settings) {
    return UnivariateSmoother(x.col(0), y, at.col(0), settings)
        .run(h[0], runtime);
  };
  Smooth out =
      options.logged() || options.method == Method::kTilted
          ? positive_smooth(x.col(0), y, at.col(0), h[0], options, runtime)
          : sums(options);
  if (!options.holds()) return out;
  SmoothOptions flat = options;
  flat.method = Method::kConstant;
  const Smooth level = sums(flat);
  for (Index i = 0; i < at.rows(); ++i)
    hold_slope(level.estimate[i], level.mass[i], options.min_points,
               out.estimate[i], out.status[i]);
  return out;
}

Smooth smooth_mean(Smoother smoother, MatrixView x, Span y, MatrixView at,
                   const Runtime& runtime) {
  smoother.options.method = Method::kLinear;
  Smooth out = smoother(x, y, at, runtime);
  std::vector<Index> lineless;
  for (Index i = 0; i < at.rows(); ++i) {
    if (out.status[i] == Status::kSingular) lineless.push_back(i);
  }
  if (lineless.empty()) return out;
  Matrix points(length(lineless), at.cols());
  for (Index j = 0; j < at.cols(); ++j) {
    for (Index i = 0; i < points.rows(); ++i) points(i, j) = at(lineless[i], j);
  }
  smoother.options.method = Method::kConstant;
  const Vec levels = smoother(x, y, points, runtime).estimate;
  for (Index i = 0; i < points.rows(); ++i)
    out.estimate[lineless[i]] = levels[i];
  return out;
}

}  // namespace npvol
