#include "core/smooth/sample.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace npvol {
namespace {

using Entry = std::pair<double, Index>;

// Deals the entries into buckets by value, and those again, which takes linear
// time on all but the most skewed data.
void distribution_sort(Entry* first, Entry* last, Entry* spare, int depth) {
  const Index n = last - first;
  if (n < 48 || depth == 0) return std::sort(first, last);
  double lowest = first->first;
  double highest = lowest;
  for (const Entry* e = first; e != last; ++e) {
    lowest = std::min(lowest, e->first);
    highest = std::max(highest, e->first);
  }
  const Index buckets = std::min<Index>(n / 2, 1024);
  const double scale = static_cast<double>(buckets - 1) / (highest - lowest);
  if (!(scale > 0.0 && scale < kInf)) return std::sort(first, last);
  const auto bucket = [&](const Entry& e) {
    return static_cast<Index>((e.first - lowest) * scale);
  };
  std::vector<Index> next(buckets + 1, 0);
  for (const Entry* e = first; e != last; ++e) ++next[bucket(*e) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const Entry* e = first; e != last; ++e) spare[next[bucket(*e)]++] = *e;
  std::copy(spare, spare + n, first);
  for (Index b = 0, from = 0; b < buckets; from = next[b++]) {
    if (next[b] - from > 1)
      distribution_sort(first + from, first + next[b], spare, depth - 1);
  }
}

}  // namespace

Groups::Groups(Span values) : order(filled(values.size(), Index{0})) {
  const Index n = values.size();
  std::vector<Entry> sorted = filled(n, Entry());
  for (Index i = 0; i < n; ++i) sorted[i] = {values[i], i};
  if (!std::is_sorted(values.begin(), values.end())) {
    std::vector<Entry> spare = filled(n, Entry());
    distribution_sort(sorted.data(), sorted.data() + n, spare.data(), 4);
  }
  x = filled(n, 0.0);
  start = filled(n + 1, n);
  Index distinct = 0;
  for (Index i = 0; i < n; ++i) {
    order[i] = sorted[i].second;
    if (i > 0 && sorted[i].first == sorted[i - 1].first) continue;
    x[distinct] = sorted[i].first;
    start[distinct++] = i;
  }
  x.resize(distinct);
  start.resize(distinct + 1);
}

Vec Groups::gather(Span values) const {
  Vec sorted = filled(length(order), 0.0);
  for (Index i = 0; i < length(order); ++i) sorted[i] = values[order[i]];
  return sorted;
}

Sample::Sample(Span covariate, Span response)
    : groups(covariate),
      count(filled(groups.size(), 0.0)),
      sum(filled(groups.size(), 0.0)),
      magnitude(filled(groups.size(), 0.0)),
      others(filled(response.size(), 0.0)),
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
  // Responses that all overflowed to NaN have no range, and bound nothing.
  if (lowest > highest) std::swap(lowest, highest);
}

Vec neighbour_distances(const Groups& groups, Span targets, Index k) {
  const Index n = length(groups.order);
  k = std::min(k, n);
  Vec distance = filled(targets.size(), 0.0);
  if (k < 1) return distance;
  Vec x = filled(n, 0.0);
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
