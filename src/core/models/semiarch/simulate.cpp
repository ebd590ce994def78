#include "core/models/semiarch/simulate.h"

#include <algorithm>
#include <cmath>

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

}  // namespace npvol
