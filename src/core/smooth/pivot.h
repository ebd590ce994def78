// The centre of a confidence interval that allows for the smoothing bias. A
// local quadratic removes the bias of a local mean or a local line. Its own
// weights give a standard error that includes the noise of this correction
// (Calonico, Cattaneo and Farrell, 2018).
#ifndef NPVOL_CORE_SMOOTH_PIVOT_H_
#define NPVOL_CORE_SMOOTH_PIVOT_H_

#include "core/base/clustering.h"
#include "core/smooth/kernel_window.h"
#include "core/smooth/smooth.h"

namespace npvol {

// The local quadratic around one point. A term that is collinear with earlier
// terms is left out.
class LocalQuadratic {
 public:
  LocalQuadratic(const KernelWindow& window, Span y);

  // The rows with any weight, and for each its kernel weight and its weight in
  // the fit at the point.
  const std::vector<Index>& rows() const { return rows_; }
  const Vec& kernel() const { return near_.kernel; }
  const Vec& weights() const { return weights_; }
  // Those weights among all `count` rows.
  Vec all_weights(Index count) const;
  // The responses of those rows, which a caller may change.
  Vec& responses() { return near_.sum; }

  // The fit of a variance, as the exponential of the quadratic.
  double variance() const;

 private:
  std::vector<Index> rows_;
  Neighbourhood near_;
  Vec weights_;
};

// What a confidence interval needs at each point:
//
//   centre    The local quadratic estimate.
//   leverage  The sum of the squared weights of the rows in that estimate.
//   squares   The estimation error is a weighted sum of uncorrelated shocks.
//             This is the sum of the squares of those weights. If the rows'
//             error variances are given, each square is multiplied by its own.
//   cubes     The sum of the cubes of the weights of the shocks.
struct Pivots {
  explicit Pivots(Index points)
      : centre(points, kNaN),
        leverage(centre),
        squares(centre),
        cubes(centre) {}
  // `weights` has every row, in time order.
  void record(Index point, double value, Vec weights, Clustering clustering,
              Span variances = {});

  Vec centre;
  Vec leverage;
  Vec squares;
  Vec cubes;
};

// Estimates a variance curve if `variances` is empty, and otherwise a mean.
Pivots find_pivots(const Smoother& smoother, MatrixView x, Span y,
                   Span variances, Clustering clustering, MatrixView at,
                   const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_PIVOT_H_
