#include "core/models/semiarch/bootstrap.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/random.h"
#include "core/base/stats.h"
#include "core/models/semiarch/weights.h"

namespace npvol {

NewsTable::NewsTable(const LocalLikelihood& likelihood, const Runtime& runtime)
    : lower_(likelihood.data().z.front()) {
  const double range = likelihood.data().z.back() - lower_;
  const double cells = std::ceil(
      std::clamp(8.0 * range / likelihood.bandwidth(), 100.0, 4000.0));
  step_ = range / cells;
  values_.resize(static_cast<Index>(cells) + 1);
  parallel_for(length(values_), runtime, [&](Index i) {
    values_[i] = likelihood.solve(lower_ + step_ * static_cast<double>(i)).m;
  });
}

double NewsTable::operator()(double z) const {
  const double place = (z - lower_) / step_;
  if (!(place > 0.0)) return values_.front();
  if (place >= static_cast<double>(values_.size() - 1)) return values_.back();
  const auto cell = static_cast<Index>(place);
  return values_[cell] + (place - static_cast<double>(cell)) *
                             (values_[cell + 1] - values_[cell]);
}

Vec NewsTable::simulate(double first, Span offset, Span shocks) const {
  Vec path(offset.size() + 1, first);
  for (Index t = 0; t < offset.size(); ++t) {
    path[t + 1] = std::sqrt((*this)(path[t]) + offset[t]) * shocks[t];
  }
  return path;
}

Deviations bootstrap_news(Span e, MatrixView x, NewsSmoother how, Span at,
                          const BootstrapOptions& options,
                          const Runtime& runtime) {
  const Index n = x.rows();
  SemiarchData data(e.slice(0, n), squares_of(e.slice(1, n)), x);
  // Every draw keeps the weights that the data gave each row.
  if (how.weighted) data.variance = settled_variances(data, how, runtime);
  data.weighted = !data.variance.empty();
  const Vec by_row = data.unsorted(data.variance);
  const Vec pi = estimate_pi(data, how.h).pi;
  const LocalLikelihood fit(data, pi, how);
  const NewsTable table(fit, runtime);
  const Vec offset = multiply(x, pi);
  Vec sd(n);
  Vec pool(n);
  for (Index t = 0; t < n; ++t) {
    sd[t] = std::sqrt(table(e[t]) + offset[t]);
    pool[t] = e[t + 1] / sd[t];
  }
  const double centre = mean(pool);
  const double scale = std::sqrt(mean_square(pool, centre));
  const double shift = mean(offset);
  Vec estimate(at.size());
  parallel_for(at.size(), runtime,
               [&](Index i) { estimate[i] = fit.solve(at[i]).m; });

  Deviations deviations(at.size(), options.draws);
  parallel_for(options.draws, runtime, [&](Index draw) {
    Random random(options.seed, draw);
    Vec shocks(n);
    for (double& shock : shocks)
      shock = (pool[random.below(n)] - centre) / scale;
    Vec path(n + 1, e[0]);
    if (options.recursive) {
      path = table.simulate(e[0], offset, shocks);
    } else {
      for (Index t = 0; t < n; ++t) path[t + 1] = sd[t] * shocks[t];
    }
    SemiarchData drawn((options.recursive ? Span(path) : e).slice(0, n),
                       squares_of(Span(path).slice(1, n)), x);
    drawn.set_variance(by_row, data.weighted);
    const Robinson first_step = estimate_pi(drawn, how.h);
    const LocalLikelihood refit(drawn, first_step.pi, how);
    for (Index i = 0; i < at.size(); ++i) {
      const bool usable = first_step.status == Status::kOk;
      deviations.set(i, draw,
                     usable ? std::log((refit.solve(at[i]).m + shift) /
                                       (estimate[i] + shift))
                            : kNaN);
    }
  });
  return deviations;
}

}  // namespace npvol
