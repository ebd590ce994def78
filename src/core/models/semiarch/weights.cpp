#include "core/models/semiarch/weights.h"

#include <algorithm>

namespace npvol {
namespace {

// Sorted rows that are a tenth of the sample apart in its middle, and closer by
// a factor of four toward each end.
std::vector<Index> knot_rows(Index count) {
  std::vector<Index> rows = {0, count - 1};
  for (Index tenth = 1; tenth < 10; ++tenth) rows.push_back(tenth * count / 10);
  for (Index rank = count / 40; rank > 1; rank /= 4) {
    rows.push_back(rank);
    rows.push_back(count - 1 - rank);
  }
  std::sort(rows.begin(), rows.end());
  return rows;
}

// m at each sorted row, straight between those knots. Weights need no more.
Vec rough_news(const LocalLikelihood& likelihood, const Runtime& runtime) {
  const Vec& z = likelihood.data().z;
  const std::vector<Index> knots = knot_rows(length(z));
  Vec at_knots(knots.size());
  parallel_for(length(knots), runtime, [&](Index k) {
    at_knots[k] = likelihood.value(z[knots[k]]).first;
  });
  Vec news(z.size());
  for (Index k = 1; k < length(knots); ++k) {
    const double width = z[knots[k]] - z[knots[k - 1]];
    for (Index i = knots[k - 1]; i <= knots[k]; ++i) {
      const double share = width > 0.0 ? (z[i] - z[knots[k - 1]]) / width : 0.0;
      news[i] = at_knots[k - 1] + share * (at_knots[k] - at_knots[k - 1]);
    }
  }
  return news;
}

}  // namespace

Vec settled_variances(SemiarchData data, NewsSmoother how,
                      const Runtime& runtime) {
  // Of the mean square. A variance near zero would take all the weight.
  constexpr double kLeastVariance = 0.01;
  if (data.x.cols() == 0) return {};
  const GaussianGrid grid(data.z, data.order, how.h);
  data.variance.clear();
  for (int pass = 0; pass < 3; ++pass) {
    data.weighted = pass > 0;
    const Robinson line = estimate_pi(data, grid, false);
    if (line.status != Status::kOk) return {};
    const LocalLikelihood likelihood(data, line.pi, how);
    const Vec news = rough_news(likelihood, runtime);
    data.variance = likelihood.offset();
    for (Index i = 0; i < data.size(); ++i)
      data.variance[i] = std::max(kLeastVariance, data.variance[i] + news[i]);
  }
  return data.variance;
}

}  // namespace npvol
