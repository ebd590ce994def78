// Forecasts of the log measure from the fitted functions.
//
// A row's state is the measure's means, and then what each input adds beyond
// their lines, all about their means over the window. Each forecast feeds the
// measure's means, and the rest fades, so every step is linear in the state.
#ifndef NPVOL_CORE_MODELS_PATH_DYNAMICS_H_
#define NPVOL_CORE_MODELS_PATH_DYNAMICS_H_

#include "core/models/path/splines.h"

namespace npvol {

class PathDynamics {
 public:
  // `logs` are those that gave the `inputs`.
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
  // The log of a one-step mean less the mean of its log, and the sd of that
  // log.
  double correction() const { return correction_; }
  double sd() const { return sd_; }

 private:
  double error_variance(Index step);

  std::vector<Shape> shapes_;
  Vec coefficients_;
  // What each input adds to each row's one-step sum. A measure's mean fades as
  // the rest of its input does, so the two keep their ratio at every step.
  Matrix parts_;
  Vec centres_;
  Vec fades_;
  Vec held_;  // The window's held logs, with NaN on a gap.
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
