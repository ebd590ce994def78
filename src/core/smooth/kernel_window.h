// The weights of a product kernel about one point.
#ifndef NPVOL_CORE_SMOOTH_KERNEL_WINDOW_H_
#define NPVOL_CORE_SMOOTH_KERNEL_WINDOW_H_

#include "core/smooth/kernel.h"
#include "core/smooth/positive.h"

namespace npvol {

// min_points widens all bandwidths by one factor. Distance is counted in
// bandwidths: Euclidean for the Gaussian kernel, and the largest coordinate for
// a compact one. It views x and h.
class KernelWindow {
 public:
  KernelWindow(MatrixView x, Span h, const SmoothOptions& options);

  void centre_on(MatrixView at, Index point);

  const Vec& weight() const { return weight_; }
  Index nearest() const { return nearest_; }
  // The weights times this are the kernel's.
  double scale() const { return scale_; }
  bool widened() const { return stretch_ > 1.0; }

  // A covariate that equals the point's own throughout the window has no say.
  std::vector<Index> varying_columns() const;
  // The rows that have any weight, which are listed in `rows`.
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
