// A k-d tree of the rows, in units of their bandwidths.
#ifndef NPVOL_CORE_SMOOTH_TREE_H_
#define NPVOL_CORE_SMOOTH_TREE_H_

#include "core/base/types.h"

namespace npvol {

class KdTree {
 public:
  // Rows `first` to before `last`. The children of node i are `left` and the
  // node after it; a leaf has none.
  struct Node {
    Index size() const { return last - first; }
    Index first;
    Index last;
    Index left = 0;
  };

  KdTree(MatrixView x, Span h);

  // The coordinates in the tree's order, and the row that each came from.
  MatrixView points() const { return points_; }
  const std::vector<Index>& order() const { return order_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  double lowest(Index node, Index j) const {
    return bounds_[2 * (node * points_.cols() + j)];
  }
  double highest(Index node, Index j) const {
    return bounds_[2 * (node * points_.cols() + j) + 1];
  }

  // The squared distance from a point to the nearest corner or face of a node.
  double gap(Index node, Span point) const {
    double sum = 0.0;
    for (Index j = 0; j < point.size(); ++j) {
      const double below = lowest(node, j) - point[j];
      const double above = point[j] - highest(node, j);
      const double side = below > above ? below : above;
      sum += side > 0.0 ? side * side : 0.0;
    }
    return sum;
  }

  // Fills `nearest` with the least squared distances to the rows other than
  // `left_out`, ascending, each with its row.
  void find_nearest(Span point, Index left_out,
                    std::vector<std::pair<double, Index>>& nearest) const;

 private:
  void split(Index node, const Matrix& scaled);
  void descend(Index node, Span point, Index left_out,
               std::vector<std::pair<double, Index>>& nearest) const;

  Matrix points_;
  std::vector<Index> order_;
  std::vector<Node> nodes_;
  Vec bounds_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_TREE_H_
