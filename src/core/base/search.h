// One-dimensional minimisation: a grid search over a range, and then a local
// refinement.
#ifndef NPVOL_CORE_BASE_SEARCH_H_
#define NPVOL_CORE_BASE_SEARCH_H_

#include <functional>

#include "core/base/types.h"

namespace npvol {

using Objective = std::function<double(double)>;

struct Point {
  double at = kNaN;
  double value = kInf;
};

struct Search {
  Point best;
  int edge = 0;  // -1 or 1 when the best point is an end of the range.
  std::vector<Point> grid;
};

// Evaluates f at `count` evenly spaced points. NaN counts as infinity.
std::vector<Point> scan(const Objective& f, double lower, double upper,
                        Index count);

// Narrows the bracket about grid[index] to `tolerance` by parabolic steps,
// safeguarded by golden sections.
Point refine(const Objective& f, const std::vector<Point>& grid, Index index,
             double tolerance);

// Scans the range, then refines the lowest point.
Search minimise(const Objective& f, double lower, double upper, Index count,
                double tolerance);

// Finds the lowest minimum of a function that changes a little from call to
// call, as a loss does from window to window. The first call scans the range
// and refines every local minimum (a "dip"). Later calls follow those minima by
// Newton's method, and scan again if one has moved far or has disappeared.
class MinimumTracker {
 public:
  MinimumTracker(double lower, double upper, Index count)
      : lower_(lower), upper_(upper), count_(count) {}

  Search search(const Objective& f);
  void forget() { dips_.clear(); }

 private:
  static constexpr double kTolerance = 1e-6;
  bool follow(const Objective& f, Point& dip) const;

  double lower_;
  double upper_;
  Index count_;
  std::vector<Point> dips_;
};

// Scans the range, then halves the spacing about the lowest point a few times.
// For an objective with small jumps, where rounding could steer a parabola.
Search minimise_on_lattice(const Objective& f, double lower, double upper,
                           Index count, int halvings);

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_SEARCH_H_
