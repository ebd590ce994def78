#include "core/smooth/sample.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace npvol {

Groups::Groups(Span values) : order(values.size()) {
  const Index n = values.size();
  std::vector<std::pair<double, Index>> sorted(n);
  for (Index i = 0; i < n; ++i) sorted[i] = {values[i], i};
  if (!std::is_sorted(values.begin(), values.end())) {
    std::sort(sorted.begin(), sorted.end());
  }
  x.reserve(n);
  start.reserve(n + 1);
  for (Index i = 0; i < n; ++i) {
    order[i] = sorted[i].second;
    if (i == 0 || sorted[i].first != x.back()) {
      x.push_back(sorted[i].first);
      start.push_back(i);
    }
  }
  start.push_back(n);
}

Vec Groups::gather(Span values) const {
  Vec sorted(order.size());
  for (Index i = 0; i < length(order); ++i) sorted[i] = values[order[i]];
  return sorted;
}

Sample::Sample(Span covariate, Span response)
    : groups(covariate),
      count(groups.size()),
      sum(groups.size(), 0.0),
      magnitude(groups.size(), 0.0),
      others(response.size()),
      total_count(static_cast<double>(response.size())) {
  const Vec y = groups.gather(response);
  for (Index g = 0; g < groups.size(); ++g) {
    const Index first = groups.start[g];
    const Index last = groups.start[g + 1];
    count[g] = static_cast<double>(last - first);
    for (Index i = first; i < last; ++i) {
      others[i] = sum[g];
      sum[g] += y[i];
      magnitude[g] += std::abs(y[i]);
      lowest = std::min(lowest, y[i]);
      highest = std::max(highest, y[i]);
    }
    double after = 0.0;
    for (Index i = last - 1; i >= first; --i) {
      others[i] += after;
      after += y[i];
    }
    total_magnitude += magnitude[g];
  }
}

Vec neighbour_distances(const Groups& groups, Span targets, Index k) {
  const Index n = length(groups.order);
  k = std::min(k, n);
  Vec distance(targets.size(), 0.0);
  if (k < 1) return distance;
  Vec x(n);
  for (Index g = 0; g < groups.size(); ++g) {
    std::fill(x.begin() + groups.start[g], x.begin() + groups.start[g + 1],
              groups.x[g]);
  }
  // The k nearest form a run of the sorted values, which only moves right.
  Index first = 0;
  for (Index i = 0; i < targets.size(); ++i) {
    const double at = targets[i];
    while (first + k < n && x[first + k] - at <= at - x[first]) ++first;
    distance[i] = std::max(at - x[first], x[first + k - 1] - at);
  }
  return distance;
}

std::vector<Box> make_boxes(Span values, double width, Index most) {
  std::vector<Box> boxes;
  for (Index first = 0; first < values.size();) {
    const Index limit = std::min(values.size(), first + most);
    Index last = first + 1;
    while (last < limit && values[last] - values[first] <= width) ++last;
    const double half = 0.5 * (values[last - 1] - values[first]);
    boxes.push_back({first, last, values[first] + half});
    first = last;
  }
  return boxes;
}

}  // namespace npvol
