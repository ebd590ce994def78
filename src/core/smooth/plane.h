// Gaussian kernel sums in two covariates, in linear time. A Gaussian kernel is
// the convolution of two narrower Gaussians, and a sum over a grid gives that
// convolution to within 1e-10. So each row is spread over 24 by 24 grid points,
// and the kernel sum at a row is read back from the same points.
#ifndef NPVOL_CORE_SMOOTH_PLANE_H_
#define NPVOL_CORE_SMOOTH_PLANE_H_

#include <array>

#include "core/base/types.h"

namespace npvol {

class PlaneGrid {
 public:
  using Place = std::array<double, 2>;  // In bandwidths.
  // Rows further than this from every target add nothing.
  static constexpr double kReach = 8.0;
  // A bound on the error of a sum, per unit of the responses added.
  static constexpr double kError = 3e-13;

  struct Sums {
    double mass;
    double response;
  };

  // For rows within this rectangle.
  PlaneGrid(Place lowest, Place highest);

  void add(Place row, double y);
  // At a row that was added with the response y: the sums over the others.
  Sums others(Place row, double y) const;

 private:
  Place lowest_;
  Index stride_;
  Vec cells_;  // Line by line, each with its masses and then its responses.
};

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_PLANE_H_
