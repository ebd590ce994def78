#include "core/smooth/condensed.h"

#include "core/base/chebyshev.h"

namespace npvol {

Condensed::Condensed(const Sample& sample, double width)
    : cells(make_boxes(sample.groups.x, width, sample.groups.size())) {
  const Vec& x = sample.groups.x;
  for (const Box& cell : cells) {
    start.push_back(length(rows.x));
    if (!is_crowded(cell)) continue;
    WeightedRows nodes = {
        Chebyshev::nodes(x[cell.first], x[cell.last - 1], kNodes),
        Vec(kNodes, 0.0), Vec(kNodes, 0.0)};
    Vec share(kNodes);
    for (Index g = cell.first; g < cell.last; ++g) {
      double all = 0.0;
      for (Index j = 0; j < kNodes; ++j) {
        const double gap = (x[g] - nodes.x[j]) / width;
        const double weight =
            (j % 2 == 0 ? 1.0 : -1.0) * (j == 0 || j == kNodes - 1 ? 0.5 : 1.0);
        all += share[j] = weight / (gap == 0.0 ? 1e-200 : gap);
      }
      for (Index j = 0; j < kNodes; ++j) {
        nodes.count[j] += sample.count[g] * (share[j] / all);
        nodes.sum[j] += sample.sum[g] * (share[j] / all);
      }
    }
    rows.append(nodes.x, nodes.count, nodes.sum, 0, kNodes);
  }
}

}  // namespace npvol
