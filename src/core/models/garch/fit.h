// Estimation of the GARCH family, in the units of the data.
//
// Coefficients stand in the order omega, alpha, gamma, pi, beta, b, without
// those that the model lacks; alpha is a_up and gamma is a_down - a_up.
#ifndef NPVOL_CORE_MODELS_GARCH_FIT_H_
#define NPVOL_CORE_MODELS_GARCH_FIT_H_

#include "core/base/runtime.h"
#include "core/base/status.h"
#include "core/models/garch/likelihood.h"

namespace npvol {

struct GarchFit {
  Vec coefficients;
  Vec terms;  // As GarchRecursion takes them.
  double log_likelihood = kNaN;
  Status status = Status::kOk;
  // The coefficients, if they gain enough on a constant variance for the next
  // window to start from them.
  Vec warm;
  std::vector<bool> on_bound;
  // Set when inference is asked for. A covariance is empty if its matrix has no
  // inverse, and has NaN for a parameter that is held at its bound.
  Vec variance;
  Matrix hessian_covariance;
  Matrix outer_covariance;
  Matrix sandwich_covariance;
};

// When the model gains less log-likelihood than this on a constant variance,
// the surface is flat and often has several peaks. Every start is then tried,
// and a warm start is not trusted.
constexpr double kClearGain = 60.0;

// Alpha and beta, in the order that they are tried.
constexpr double kGarchStarts[][2] = {
    {0.08, 0.9}, {0.2, 0.4}, {0.01, 0.985}, {0.4, 0.02}};

// Sets the three covariances at the likelihood's last parameters. The
// coefficients have the derivatives `jacobian` in those.
void add_covariances(Likelihood& likelihood, const Matrix& jacobian,
                     GarchFit& fit);

// `warm` is that of a neighbouring window, or is empty.
GarchFit fit_garch(const GarchModel& model, bool positive, Span warm,
                   bool inference, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_FIT_H_
