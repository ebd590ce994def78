// The nonnegative power autoregression y[t]^lambda = phi y[t-1]^lambda + v[t]
// (Preve, Eriksson and Yu).
#ifndef NPVOL_CORE_MEASURE_NONNEG_H_
#define NPVOL_CORE_MEASURE_NONNEG_H_

#include "core/base/runtime.h"
#include "core/base/search.h"

namespace npvol {

// The model at one lambda. `logs` holds log y less a centre, which keeps every
// power in range at any scale of the data; all results share that centre.
class PowerModel {
 public:
  PowerModel(Span logs, double lambda);

  double lambda() const { return lambda_; }
  double phi() const { return phi_; }  // The extreme value estimate.
  const Vec& residuals() const { return residuals_; }

  // The log of the mean of (phi y^lambda + v)^(1 / lambda) over the residuals.
  double log_forecast(double log_y) const;
  // The same at each of many values. The function is smooth, so it is
  // interpolated from a few of them to about 1e-11.
  Vec log_forecasts(Span log_y) const;

 private:
  double lambda_;
  double phi_;
  Vec residuals_;
};

// The mean squared or absolute one-step prediction error, relative to the size
// of y. It takes linear time.
double prediction_loss(Span logs, double lambda, bool absolute);

// The best lambda within a range that lies on one side of zero.
Search search_lambda(Span logs, double lower, double upper, bool absolute,
                     const Runtime& runtime);

// Columns for the mean and two quantiles of y at steps 1 to `steps` from log_y.
// The first step is exact. Later ones resample the residuals, evenly and in a
// fixed pseudo-random order, so that a forecast depends on the data alone.
Matrix forecast_paths(const PowerModel& model, double log_y, Index steps,
                      double level, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MEASURE_NONNEG_H_
