#include "core/models/har/stable.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {

Stabiliser::Stabiliser(Har har, double variance)
    : har_(std::move(har)), variance_(variance) {
  const auto [lowest, highest] =
      std::minmax_element(har_.z.begin(), har_.z.end());
  lowest_ = *lowest;
  highest_ = *highest;
  for (Index j = 0; j < har_.x.cols(); ++j)
    covariate_means_.push_back(mean(har_.x.col(j)));
}

bool Stabiliser::is_stable(Span coefficients) const {
  const double margin =
      std::sqrt(variance_ * variance_ratio(har_.autoregression(coefficients)));
  const Index m = length(har_.periods);
  double drive = coefficients[0];
  double pull = 1.0;
  for (Index j = 0; j < m; ++j) pull -= coefficients[1 + j];
  for (Index j = 0; j < har_.x.cols(); ++j)
    drive += coefficients[1 + m + j] * covariate_means_[j];
  return drive / pull - margin >= lowest_ && drive / pull + margin <= highest_;
}

Status Stabiliser::stabilise(Vec& coefficients) const {
  const Vec constant = line_coefficients(har_.design(), har_.response());
  const Vec local = coefficients;
  for (const double share : {0.75, 0.5, 0.25}) {
    for (Index j = 0; j < length(local); ++j)
      coefficients[j] = constant[j] + share * (local[j] - constant[j]);
    if (is_stable(coefficients)) return Status::kStabilised;
  }
  coefficients = constant;
  if (std::isnan(constant[0])) return Status::kSingular;
  return is_explosive(har_.autoregression(constant)) ? Status::kExplosive
                                                     : Status::kStabilised;
}

}  // namespace npvol
