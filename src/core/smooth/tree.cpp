#include "core/smooth/tree.h"

#include <algorithm>
#include <numeric>

namespace npvol {
namespace {

constexpr Index kLeafSize = 32;

}  // namespace

KdTree::KdTree(MatrixView x, Span h)
    : points_(x.rows(), x.cols()), order_(x.rows()), nodes_{{0, x.rows()}} {
  Matrix scaled(x.rows(), x.cols());
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < x.rows(); ++i)
      scaled(i, j) = (x(i, j) - x(0, j)) / h[j];
  }
  std::iota(order_.begin(), order_.end(), Index{0});
  for (Index node = 0; node < length(nodes_); ++node) split(node, scaled);
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < x.rows(); ++i) points_(i, j) = scaled(order_[i], j);
  }
}

// Cuts the longest side in half, which sets outlying rows apart early.
void KdTree::split(Index node, const Matrix& scaled) {
  const auto first = order_.begin() + nodes_[node].first;
  const auto last = order_.begin() + nodes_[node].last;
  Index longest = 0;
  for (Index j = 0; j < scaled.cols(); ++j) {
    double least = kInf;
    double most = -kInf;
    for (auto row = first; row != last; ++row) {
      least = std::min(least, scaled(*row, j));
      most = std::max(most, scaled(*row, j));
    }
    bounds_.insert(bounds_.end(), {least, most});
    if (most - least > highest(node, longest) - lowest(node, longest))
      longest = j;
  }
  if (last - first <= kLeafSize) return;
  const double middle = 0.5 * (lowest(node, longest) + highest(node, longest));
  auto cut = std::partition(
      first, last, [&](Index row) { return scaled(row, longest) < middle; });
  if (cut == first || cut == last) cut = first + (last - first) / 2;
  nodes_[node].left = length(nodes_);
  nodes_.push_back({first - order_.begin(), cut - order_.begin()});
  nodes_.push_back({cut - order_.begin(), last - order_.begin()});
}

void KdTree::find_nearest(
    Span point, Index left_out,
    std::vector<std::pair<double, Index>>& nearest) const {
  std::fill(nearest.begin(), nearest.end(), std::pair<double, Index>(kInf, 0));
  descend(0, point, left_out, nearest);
}

void KdTree::descend(Index node, Span point, Index left_out,
                     std::vector<std::pair<double, Index>>& nearest) const {
  const Node& box = nodes_[node];
  if (box.left > 0) {
    const double gaps[] = {gap(box.left, point), gap(box.left + 1, point)};
    const Index nearer = gaps[1] < gaps[0] ? 1 : 0;
    for (const Index side : {nearer, 1 - nearer}) {
      if (gaps[side] < nearest.back().first)
        descend(box.left + side, point, left_out, nearest);
    }
    return;
  }
  for (Index i = box.first; i < box.last; ++i) {
    double distance = 0.0;
    for (Index j = 0; j < point.size(); ++j)
      distance += (points_(i, j) - point[j]) * (points_(i, j) - point[j]);
    if (!(distance < nearest.back().first) || i == left_out) continue;
    Index place = length(nearest) - 1;
    for (; place > 0 && nearest[place - 1].first > distance; --place)
      nearest[place] = nearest[place - 1];
    nearest[place] = {distance, i};
  }
}

}  // namespace npvol
