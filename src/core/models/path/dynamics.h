// Forecasts of the log measure from the fitted functions.
//
// A row's state has two parts. The first is the exponential means of the
// measure. The second is the contribution of each input, apart from the linear
// terms of those means. All values are centred on their means over the window.
// Each forecast updates the first part, and the second part decays. So the
// forecast of every step is linear in the state.
#ifndef NPVOL_CORE_MODELS_PATH_DYNAMICS_H_
#define NPVOL_CORE_MODELS_PATH_DYNAMICS_H_

#include "core/models/path/splines.h"

namespace npvol {

class PathDynamics {
 public:
  // `logs` are the log measures from which the `inputs` were computed.
  PathDynamics(std::vector<Shape> shapes, Vec coefficients,
               const PathInputs& inputs, Span logs);

  Vec state(const PathInputs& inputs, Index t) const;
  // What an input of this value adds to the state.
  double part(Index input, double value) const;
  double fade(Index input) const { return fades_[kMeans + input]; }

  // The weight of each part of the state on a step's forecast.
  const Vec& weights(Index step);
  // The log of the mean measure, from such a weighted sum.
  double log_mean(double sum, Index step);

  // The one-step sums, for the row after each of the window's.
  const Vec& sums() const { return sums_; }
  // For a one-step forecast: log E(measure) - E(log measure), and the standard
  // deviation of the log measure.
  double correction() const { return correction_; }
  double sd() const { return sd_; }

 private:
  double error_variance(Index step);

  std::vector<Shape> shapes_;
  Vec coefficients_;
  // The contribution of each input to each row's one-step sum. For a mean of
  // the measure, the linear part and the spline part keep the same ratio at
  // every step, because both decay at the same rate.
  Matrix parts_;
  Vec centres_;
  Vec fades_;
  Vec held_;  // The window's logs after outliers are limited; NaN on a gap.
  Vec sums_;
  std::vector<Vec> weights_;
  Vec variances_;  // Of each step's errors; NaN until it is needed.
  double offset_ = 0.0;
  double correction_ = 0.0;
  double sd_ = 0.0;
  double lowest_ = kInf;
  double highest_ = -kInf;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_DYNAMICS_H_
