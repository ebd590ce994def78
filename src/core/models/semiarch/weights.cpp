#include "core/models/semiarch/weights.h"

#include <algorithm>

#include "core/models/semiarch/fitted.h"

namespace npvol {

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
    const std::vector<NewsValue> news = news_at_rows(likelihood, 1e-4, runtime);
    data.variance = likelihood.offset();
    for (Index i = 0; i < data.size(); ++i)
      data.variance[i] = std::max(kLeastVariance, data.variance[i] + news[i].m);
  }
  return data.variance;
}

}  // namespace npvol
