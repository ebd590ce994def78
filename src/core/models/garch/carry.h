// Forecasts of the covariates of a GARCH model, for the steps after the origin.
#ifndef NPVOL_CORE_MODELS_GARCH_CARRY_H_
#define NPVOL_CORE_MODELS_GARCH_CARRY_H_

#include "core/models/garch/spec.h"
#include "core/window/covariates.h"

namespace npvol {

class CarriedCovariates {
 public:
  // `variance` has the fitted variance of each row of the window. It may be
  // empty if no covariate can be a multiple of the variance.
  CarriedCovariates(const GarchSpec& spec, const Rows& window, Span variance);

  static bool needs_variance(const GarchSpec& spec, const Rows& window) {
    return spec.in_variance() && spec.carry != Carry::kAutoregression &&
           window.x.cols() > spec.mean_only;
  }

  // For each covariate, the multiple of the variance that it is expected to be,
  // or NaN if it follows an AR(1).
  const Vec& multiples() const { return multiples_; }

  // Moves `x` on to row k after the origin. `variances` has the forecasts up to
  // that row.
  void advance(const Rows& rows, Index k, Span variances, Vec& x) const;

 private:
  std::vector<CovariateLine> lines_;
  Vec multiples_;
  // The number of leading covariates that are kept at or above zero.
  Index floored_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_CARRY_H_
