// A smaller weighted sample that gives the same kernel sums as the full sample.
// The covariate's range is cut into cells. The rows of each crowded cell are
// replaced by Chebyshev nodes, with weights from barycentric interpolation. Any
// smooth function of the covariate then has the same sum over the nodes as over
// the rows.
#ifndef NPVOL_CORE_SMOOTH_CONDENSED_H_
#define NPVOL_CORE_SMOOTH_CONDENSED_H_

#include "core/smooth/sample.h"

namespace npvol {

// Row i stands for count[i] observations at x[i], whose responses add to
// sum[i].
struct WeightedRows {
  void append(const Vec& xs, const Vec& counts, const Vec& sums, Index first,
              Index last) {
    x.insert(x.end(), xs.begin() + first, xs.begin() + last);
    count.insert(count.end(), counts.begin() + first, counts.begin() + last);
    sum.insert(sum.end(), sums.begin() + first, sums.begin() + last);
  }
  void append(const Sample& sample, Index first, Index last) {
    append(sample.groups.x, sample.count, sample.sum, first, last);
  }
  void clear() {
    x.clear();
    count.clear();
    sum.clear();
  }
  Vec x;
  Vec count;
  Vec sum;
};

struct Condensed {
  static constexpr Index kNodes = 12;
  static bool is_crowded(const Box& cell) {
    return cell.last - cell.first > 2 * kNodes;
  }

  Condensed(const Sample& sample, double width);

  std::vector<Box> cells;
  std::vector<Index> start;  // Of each crowded cell's nodes in `rows`.
  WeightedRows rows;
};

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_CONDENSED_H_
