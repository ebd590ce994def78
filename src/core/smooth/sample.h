// A covariate sorted once, with its ties collapsed into groups.
#ifndef NPVOL_CORE_SMOOTH_SAMPLE_H_
#define NPVOL_CORE_SMOOTH_SAMPLE_H_

#include "core/base/types.h"

namespace npvol {

struct Groups {
  explicit Groups(Span values);
  Index size() const { return length(x); }
  // The values in sorted order.
  Vec gather(Span values) const;

  Vec x;                     // The distinct values, ascending.
  std::vector<Index> order;  // order[i] is the row of the i-th smallest value.
  std::vector<Index>
      start;  // Group g is order[start[g]] to before start[g + 1].
};

// A response summed within the groups of its covariate.
struct Sample {
  Sample(Span covariate, Span response);

  Groups groups;
  Vec count;
  Vec sum;
  Vec magnitude;  // The sum of absolute values.
  // For each sorted row, the sum of the other responses in its group. It is
  // built without subtraction, so a huge response in the row itself causes no
  // loss of precision.
  Vec others;
  double total_count = 0.0;
  double total_magnitude = 0.0;
  double lowest = kInf;
  double highest = -kInf;
};

// For each ascending target, the distance to its k-th nearest observation.
Vec neighbour_distances(const Groups& groups, Span targets, Index k);

// A run of ascending values.
struct Box {
  Index first;
  Index last;  // One past the end.
  double centre;
};

// Cuts ascending values into runs. Each run is no wider than `width`, and holds
// at most `most` values.
std::vector<Box> make_boxes(Span values, double width, Index most);

}  // namespace npvol

#endif  // NPVOL_CORE_SMOOTH_SAMPLE_H_
