// The mean and the variance of a model, each written as equations. An equation
// is a sum of terms, and a term is a parameter times a signal at some lag. The
// filter, the derivatives, the forecasts and the simulations all read these
// terms, so a new model needs only its own list of them.
#ifndef NPVOL_CORE_MODELS_GARCH_PARTS_H_
#define NPVOL_CORE_MODELS_GARCH_PARTS_H_

#include "core/models/garch/spec.h"

namespace npvol {

// A signal is a series with a value on each row.
struct Signal {
  enum Name : unsigned char {
    // These have equations, which are solved in this order on each row.
    kLongRun,    // The long-run variance of the component model.
    kState,      // The variance, the standard deviation or the log variance.
    kDeviation,  // The return minus intercept, covariates and risk premium.
    kShock,      // The deviation less its ARMA forecast.
    // These are functions of the row's shock and state. The news is e^2 for
    // GARCH and |e| for TGARCH, split by the sign of e if the model is
    // asymmetric. For EGARCH it is |z| and z, where z = e / sd.
    kUpNews,
    kDownNews,
    kSd,
    // These are data. A covariate is stored on the row that it affects.
    kOne,
    kReturn,
    kCovariates
  };
  static constexpr Index kEquations = kUpNews;
};

struct GarchTerm {
  static constexpr Index kFixed = -1;

  double weight(Span theta) const {
    return parameter == kFixed ? factor : factor * theta[parameter];
  }

  Index equation;
  Index signal;
  Index lag;
  Index parameter;
  double factor = 1.0;
};

using GarchTerms = std::vector<GarchTerm>;

// With d[t] = y[t] - mu - b' x[t-1] - delta sd[t], the shock is
// e[t] = d[t] - sum ar[i] d[t-i] - sum ma[j] e[t-j].
GarchTerms mean_terms(const GarchSpec& spec, const GarchLayout& at);

// The state is omega + pi' x[t-1], plus the weighted news and states of earlier
// rows. EGARCH's omega includes the usual constant -alpha E|z|.
//
// The component model (Engle and Lee, 1999) has the long-run variance
// q[t] = omega + rho q[t-1] + phi (e[t-1]^2 - h[t-1]) + pi' x[t-1]. Its
// variance h follows GARCH, with both h and e^2 measured from q.
GarchTerms variance_terms(const GarchSpec& spec, const GarchLayout& at);

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_PARTS_H_
