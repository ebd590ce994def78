// The joint Gaussian likelihood of the log-linear Realized GARCH (Hansen, Huang
// and Shek, 2012), with exact derivatives. For the log variance g, the log
// measure l and z = e exp(-g / 2),
//
//   g[t] = omega + beta g[t-1] + gamma_1 l[t-1] + ... + gamma_q l[t-q]
//   l[t] = xi + phi g[t] + tau_1 z[t] + tau_2 (z[t]^2 - 1) + u[t].
//
// The first q values of g all equal one parameter, the start.
#ifndef NPVOL_CORE_MODELS_REALGARCH_LIKELIHOOD_H_
#define NPVOL_CORE_MODELS_REALGARCH_LIKELIHOOD_H_

#include "core/base/newton.h"

namespace npvol {

// Where each parameter stands.
struct RealizedLayout {
  static constexpr Index kStart = 0;
  static constexpr Index kOmega = 1;
  static constexpr Index kBeta = 2;
  static constexpr Index kGamma = 3;
  Index xi() const { return kGamma + lags; }
  Index phi() const { return xi() + 1; }
  Index tau() const { return xi() + 2; }
  Index noise() const { return xi() + 4; }  // The log of the variance of u.
  Index size() const { return xi() + 5; }

  // g[t], given g[t-1] and the values of l before t.
  double next(Span theta, double last, const double* logs, Index t) const {
    if (t < lags) return theta[kStart];
    double value = theta[kOmega];
    for (Index j = 0; j < lags; ++j)
      value += theta[kGamma + j] * logs[t - 1 - j];
    return value + theta[kBeta] * last;
  }
  // The expected value of l, given g and z.
  double measured(Span theta, double g, double z) const {
    return theta[xi()] + theta[phi()] * g + theta[tau()] * z +
           theta[tau() + 1] * (z * z - 1.0);
  }

  Index lags = 1;
};

class RealizedLikelihood final : public Likelihood {
 public:
  RealizedLikelihood(RealizedLayout layout, Vec errors, Vec logs);

  double loss(const Vec& theta) override;
  Derivatives derivatives(Curvature kind) override;
  Index rows() const override { return length(e_); }
  // These describe the last call of loss().
  const Vec& log_variance() const { return g_; }
  const Vec& noise() const { return u_; }

 private:
  void differentiate_recursion();
  Derivatives outer_product() const;

  RealizedLayout layout_;
  Vec e_;
  Vec l_;
  Vec theta_;
  Vec g_;
  Vec z_;
  Vec u_;
  Matrix parts_;   // Room for derivatives().
  Matrix slopes_;  // Of g in each of its parameters.
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_REALGARCH_LIKELIHOOD_H_
