// The nonnegative power autoregression y[t]^lambda = phi y[t-1]^lambda + v[t]
// (Preve, Eriksson and Yu).
#ifndef NPVOL_CORE_MODELS_NONNEG_NONNEG_H_
#define NPVOL_CORE_MODELS_NONNEG_NONNEG_H_

#include "core/base/runtime.h"
#include "core/base/search.h"
#include "core/models/nonneg/powers.h"

namespace npvol {

// The model at one lambda. `logs` holds log y less a centre, which keeps every
// power in range at any scale of the data; all results share that centre.
class PowerModel {
 public:
  PowerModel(Span logs, double lambda);

  double lambda() const { return lambda_; }
  double phi() const { return phi_; }  // The extreme value estimate.
  const Vec& residuals() const { return residuals_; }

  // For each value of y, the log of the mean of (phi y^lambda + v)^(1 / lambda)
  // over the residuals v. This function is smooth, so it is interpolated from a
  // few points, with an error of about 1e-11.
  Vec log_forecasts(Span log_y) const;

 private:
  double base(double log_y) const;

  double lambda_;
  double phi_;
  Vec residuals_;
};

// The mean squared or absolute one-step prediction error, relative to the size
// of y. It takes linear time.
class PredictionLoss {
 public:
  PredictionLoss(Span logs, bool absolute);
  double operator()(double lambda) const;

 private:
  Span logs_;
  Vec y_;
  bool absolute_;
  double size_;
};

// The search for lambda within a range that lies on one side of zero.
MinimumTracker lambda_search(double lower, double upper);

constexpr Index kLeastPaths = 4000;

// Columns for the mean and two quantiles of y at steps 1 to `steps` from log_y.
// The first step is exact. Later ones resample the residuals, evenly and in a
// fixed pseudo-random order, so that a forecast depends on the data alone.
Matrix forecast_paths(const PowerModel& model, double log_y, Index steps,
                      double level, const Runtime& runtime);

// The means of forecast_paths(), from any starting value. The contribution of
// the residuals to each path does not depend on the starting value, so it is
// computed only once.
class MeanPaths {
 public:
  MeanPaths(const PowerModel& model, Index steps, Index least_paths);

  Index steps() const { return length(sums_); }
  Vec from(double log_y) const;

 private:
  double lambda_;
  double phi_;
  double paths_ = 0.0;
  // The smallest contribution of the residuals at each step. `sums_` holds the
  // excess over that smallest value.
  Vec least_;
  std::vector<PowerSums> sums_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_NONNEG_NONNEG_H_
