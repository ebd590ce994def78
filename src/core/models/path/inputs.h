// The inputs of the path model: exponential means of the log measure and of the
// returns, and each covariate with its change.
#ifndef NPVOL_CORE_MODELS_PATH_INPUTS_H_
#define NPVOL_CORE_MODELS_PATH_INPUTS_H_

#include <array>
#include <cmath>

#include "core/base/types.h"

namespace npvol {

// Half-lives, in rows. Zero is the last row alone.
constexpr Index kMeans = 5;
constexpr std::array<double, kMeans> kMeasureLives = {0.0, 1.5, 4.0, 16.0,
                                                      128.0};
constexpr std::array<double, kMeans> kTrendLives = {0.0, 2.0, 6.0, 32.0, 128.0};

// The share of its past that an exponential mean keeps at each row.
inline double kept(double life) {
  return life > 0.0 ? std::exp2(-1.0 / life) : 0.0;
}

// A covariate and its change, in their standard deviations over the window.
class CovariateInputs {
 public:
  explicit CovariateInputs(Span window);

  void restart() { recent_ = kNaN; }
  std::array<double, 2> next(double value);
  double centre() const { return centre_; }
  std::array<double, 2> scales() const { return scales_; }

 private:
  double centre_;
  std::array<double, 2> scales_;
  double recent_ = kNaN;
};

// The columns are the means of the measure, then any trends, and then two
// columns for each covariate. All scales are estimated from the rows given to
// the constructor, which are the window.
class PathInputs {
 public:
  // `logs` are the log measure minus its level and the effects of events. They
  // are NaN on a gap, which does not update the means. `returns` may be empty.
  PathInputs(Span logs, Span returns, const std::vector<Span>& covariates);

  void extend(Span logs, Span returns, const std::vector<Span>& covariates);
  void restart();

  Index rows() const { return length(columns_[0]); }
  Index size() const { return length(columns_); }
  const Vec& operator[](Index j) const { return columns_[j]; }
  Index first_covariate() const { return size() - 2 * length(covariates_); }
  const std::vector<CovariateInputs>& covariates() const { return covariates_; }

 private:
  Vec extend_measure(Span logs);
  void extend_trends(Span logs, Span returns, Vec scales);

  std::vector<Vec> columns_;
  std::vector<CovariateInputs> covariates_;
  double start_ = 0.0;
  // The typical size of the returns divided by their scale.
  double spread_ = kNaN;
  std::array<double, kMeans> means_ = {};
  std::array<double, kMeans> trends_ = {};
  double scale_ = 0.0;  // The log variance that scales the next return.
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_INPUTS_H_
