// Estimation of the GARCH family, in the units of the data.
//
// The coefficients are in the order omega, alpha, gamma, pi, beta, b. A
// coefficient that the model lacks is left out. Alpha is a_up, and gamma is
// a_down - a_up; see likelihood.h.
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
  // Starting values for the next window. They are the coefficients if the fit
  // is clearly better than a constant variance (see kClearGain).
  Vec warm;
  std::vector<bool> on_bound;
  // Set when inference is asked for. A covariance is empty if its matrix has no
  // inverse, and has NaN for a parameter that is held at its bound.
  Vec variance;
  Matrix hessian_covariance;
  Matrix outer_covariance;
  Matrix sandwich_covariance;
};

// If the log-likelihood exceeds the log-likelihood of a constant variance by
// less than this, the surface is flat and often has several local maxima. All
// starting values are then tried, and a warm start is not trusted.
constexpr double kClearGain = 60.0;

// Starting values of alpha and beta, in the order in which they are tried.
constexpr double kGarchStarts[][2] = {
    {0.08, 0.9}, {0.2, 0.4}, {0.01, 0.985}, {0.4, 0.02}};

// Sets the three covariance matrices, at the likelihood's last parameters.
// `jacobian` has the derivatives of the coefficients in those parameters.
void add_covariances(Likelihood& likelihood, const Matrix& jacobian,
                     GarchFit& fit);

// `warm` has starting values from a neighbouring window, or is empty.
GarchFit fit_garch(const GarchModel& model, bool positive, Span warm,
                   bool inference, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_FIT_H_
