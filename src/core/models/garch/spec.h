// A model of the GARCH family has three parts: a mean, a variance recursion and
// a distribution of the errors. Any choice of one goes with any of the others.
#ifndef NPVOL_CORE_MODELS_GARCH_SPEC_H_
#define NPVOL_CORE_MODELS_GARCH_SPEC_H_

#include <cmath>

#include "core/models/garch/errors.h"

namespace npvol {

enum class GarchMean : unsigned char { kSample, kEstimate, kZero };

struct MeanSpec {
  bool moves() const { return ar + ma > 0 || in_mean || !covariates.empty(); }

  GarchMean level = GarchMean::kSample;
  Index ar = 0;
  Index ma = 0;
  std::vector<Index> covariates;  // Columns of x.
  bool in_mean = false;           // Whether the standard deviation enters.
};

enum class GarchType : unsigned char { kGarch, kTgarch, kEgarch, kComponent };

// How a covariate is forecast beyond the origin: by the method that suits the
// data, as a multiple of the variance, or by an AR(1).
enum class Carry : unsigned char { kChoose, kVariance, kAutoregression };

struct GarchSpec {
  bool is(GarchType other) const { return type == other; }
  // Whether the state of the recursion is the variance itself. Otherwise it is
  // the standard deviation (TGARCH) or the log variance (EGARCH).
  bool in_variance() const {
    return is(GarchType::kGarch) || is(GarchType::kComponent);
  }
  // Whether GarchRecursion gives its forecasts.
  bool has_plain_recursion() const {
    return is(GarchType::kGarch) && news_lags == 1 && state_lags <= 1 &&
           !mean.moves() && errors != ErrorKind::kSkewed;
  }

  double state_of(double variance) const {
    if (in_variance()) return variance;
    return is(GarchType::kTgarch) ? std::sqrt(variance) : std::log(variance);
  }
  // A standard deviation below zero gives a variance below zero.
  double variance_from(double state) const {
    if (in_variance()) return state;
    return is(GarchType::kTgarch) ? state * std::abs(state) : std::exp(state);
  }

  MeanSpec mean;
  GarchType type = GarchType::kGarch;
  bool asymmetric = false;
  Index news_lags = 1;
  Index state_lags = 1;
  // The number of columns at the end of x that enter only the mean.
  Index mean_only = 0;
  ErrorKind errors = ErrorKind::kNormal;
  bool positive = true;
  Carry carry = Carry::kChoose;
  // Whether an explosive model is estimated again on winsorised returns.
  bool stabilise = false;
};

// Where each group of parameters begins. A group ends where the next begins,
// and may be empty. Omega is first.
struct GarchLayout {
  GarchLayout(const GarchSpec& spec, Index columns)
      : down(kUp + spec.news_lags),
        pi(down + (spec.asymmetric ? spec.news_lags : 0)),
        beta(pi + columns - spec.mean_only),
        rho(beta + spec.state_lags),
        mu(rho + (spec.is(GarchType::kComponent) ? 2 : 0)),
        ar(mu + (spec.mean.level == GarchMean::kEstimate ? 1 : 0)),
        ma(ar + spec.mean.ar),
        slope(ma + spec.mean.ma),
        delta(slope + length(spec.mean.covariates)),
        shape(delta + (spec.mean.in_mean ? 1 : 0)),
        size(shape + shape_count(spec.errors)) {}

  Index variance_covariates() const { return beta - pi; }

  // The weight of a positive shock is alpha, and the weight of a negative shock
  // is alpha + gamma. EGARCH has alpha and gamma themselves in these places.
  static constexpr Index kUp = 1;
  Index down;
  Index pi;
  Index beta;
  Index rho;  // Rho and then phi, of the long-run component.
  Index mu;
  Index ar;
  Index ma;
  Index slope;  // Of the covariates in the mean.
  Index delta;
  Index shape;  // As ErrorLaw takes them.
  Index size;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_SPEC_H_
