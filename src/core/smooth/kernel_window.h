// The weights of a product kernel about one point.
#ifndef NPVOL_CORE_SMOOTH_KERNEL_WINDOW_H_
#define NPVOL_CORE_SMOOTH_KERNEL_WINDOW_H_

#include "core/smooth/kernel.h"
#include "core/smooth/positive.h"

namespace npvol {

// min_points widens all bandwidths by one factor. Distance is measured in
// bandwidths. It is Euclidean for the Gaussian kernel, and the largest
// coordinate for a compact kernel. The class does not copy x or h, so they must
// outlive it.
class KernelWindow {
 public:
  KernelWindow(MatrixView x, Span h, const SmoothOptions& options);

  void centre_on(MatrixView at, Index point);

  const Vec& weight() const { return weight_; }
  Index nearest() const { return nearest_; }
  // Multiply weight() by this to get the unscaled kernel weights.
  double scale() const { return scale_; }
  bool widened() const { return stretch_ > 1.0; }

  // The covariates that vary within the window. A covariate that equals the
  // point's own value throughout the window carries no information.
  std::vector<Index> varying_columns() const;
  // The rows with a positive weight. Their row numbers are written to `rows`.
  Neighbourhood gather(Span y, std::vector<Index>& rows) const;

 private:
  double find_neighbours();
  void weigh_compact();

  MatrixView x_;
  Span h_;
  SmoothOptions options_;
  Vec point_;
  Vec weight_;
  Vec smallest_;
  Index nearest_ = 0;
  double stretch_ = 1.0;  // The square of the widening.
  double scale_ = 1.0;
};

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_KERNEL_WINDOW_H_
