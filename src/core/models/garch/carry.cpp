#include "core/models/garch/carry.h"

#include <algorithm>

#include "core/base/qlike.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// A realized measure is positive. The variance foretells it better than its
// mean does, and about as well as its own last value; that is not so of noise,
// or of an implied volatility, a rate or a volume.
bool measures_variance(Span x, Span variance, double multiple) {
  Vec target(x.begin() + 1, x.end());
  Vec by_variance(target.size());
  Vec by_line(target.size());
  const CovariateLine line(x);
  Index zeros = 0;
  for (Index t = 0; t < length(target); ++t) {
    if (target[t] < 0.0) return false;
    by_variance[t] = multiple * variance[t + 1];
    by_line[t] = line.next(x[t]);
    if (target[t] == 0.0) ++zeros;
    if (target[t] == 0.0 || !(by_line[t] > 0.0)) target[t] = kNaN;
  }
  const double best = quasi_likelihood_loss(target, target);
  const auto qlike = [&](Span guess) {
    return quasi_likelihood_loss(target, guess) - best;
  };
  return 10 * zeros < x.size() &&
         qlike(by_variance) <
             std::min(2.0 * qlike(by_line), qlike(Vec(target.size(), mean(x))));
}

}  // namespace

CarriedCovariates::CarriedCovariates(const GarchSpec& spec, const Rows& window,
                                     Span variance)
    : lines_(covariate_lines(window.x)),
      multiples_(window.x.cols(), kNaN),
      floored_(spec.positive && !spec.is(GarchType::kEgarch)
                   ? window.x.cols() - spec.mean_only
                   : 0) {
  if (!needs_variance(spec, window)) return;
  const Index n = window.size();
  for (Index j = 0; j < window.x.cols() - spec.mean_only; ++j) {
    const auto shift = static_cast<Index>(window.shift[j]);
    if (shift < 0 || shift > n - 3) continue;
    // The first row has no lag, and so no fitted variance.
    const double multiple =
        mean(window.x.col(j)) / mean(variance.slice(1, n - 1));
    if (spec.carry == Carry::kVariance ||
        measures_variance(window.x.col(j).from(shift), variance, multiple))
      multiples_[j] = multiple;
  }
}

void CarriedCovariates::advance(const Rows& rows, Index k, Span variances,
                                Vec& x) const {
  for (Index j = 0; j < length(x); ++j) {
    const Index source = k - static_cast<Index>(rows.shift[j]);
    double value = known_value(rows, k, j);
    if (std::isnan(value) && source >= 0 && source <= k)
      value = multiples_[j] * variances[source];
    if (std::isnan(value)) {
      value = lines_[j].next(x[j]);
      if (j < floored_) value = std::max(value, 0.0);
    }
    x[j] = value;
  }
}

}  // namespace npvol
