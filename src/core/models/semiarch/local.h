// The local likelihood estimate of m at one point. It minimises
//
//   sum of K((z[t] - at) / h) (y[t] / v[t] + log v[t]),
//   v[t] = exp(a + b (z[t] - at)) + pi' x[t].
//
// Where pi' x already exceeds the local variance, there is no interior minimum:
// m tends to zero and the slope diverges. So m is kept between kLeastNews and
// the largest y, and the slope is limited. A point on a limit is flagged.
#ifndef NPVOL_CORE_MODELS_SEMIARCH_LOCAL_H_
#define NPVOL_CORE_MODELS_SEMIARCH_LOCAL_H_

#include <utility>

#include "core/models/semiarch/data.h"

namespace npvol {

constexpr double kLeastNews = 1e-6;

struct NewsSmoother {
  double h = 1.0;
  bool linear = true;
  Index min_points = 0;   // For the rule of thin.h.
  bool weighted = false;  // Whether pi is the efficient estimate.
};

struct NewsValue {
  double m = kNaN;
  // The change in m per unit of the loss's slope in m; zero if m is on a limit.
  double leverage = 0.0;
  double variance = kNaN;  // Set when asked for, at an interior point.
  Status status = Status::kOk;
};

class LocalLikelihood {
 public:
  LocalLikelihood(const SemiarchData& data, Span pi, NewsSmoother how);

  const SemiarchData& data() const { return data_; }
  const Vec& offset() const { return offset_; }  // pi' x for each sorted row.
  double bandwidth() const { return how_.h; }

  // `left_out` is a sorted row, or -1. With `pi_covariance`, the variance of m
  // is the local sandwich estimate plus the variance due to the error in pi.
  NewsValue solve(double at, Index left_out = -1,
                  const Matrix* pi_covariance = nullptr) const;

  // Gives m without its leverage, which saves one iteration.
  std::pair<double, Status> value(double at) const;

 private:
  NewsValue solve_within(double tolerance, double at, Index left_out,
                         const Matrix* pi_covariance) const;
  double bandwidth_at(double at, Index left_out) const;
  double most_slope(double h) const;

  const SemiarchData& data_;
  Vec offset_;
  NewsSmoother how_;
  double sd_;  // Of z.
  double most_news_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_SEMIARCH_LOCAL_H_
