// The recursions of GARCH, TGARCH (Zakoian, 1994) and EGARCH (Nelson, 1991) in
// one form. The state s is the variance, the standard deviation or the log
// variance, and with z = e / sd,
//
//   GARCH    s' = omega + (alpha + gamma [e < 0]) e^2 + beta s + pi' x
//   TGARCH   s' = omega + (alpha + gamma [e < 0]) |e| + beta s + pi' x
//   EGARCH   s' = omega + alpha |z| + gamma z + beta s + pi' x.
//
// EGARCH's omega holds the usual -alpha E|z|.
#ifndef NPVOL_CORE_MODELS_GARCH_STATE_H_
#define NPVOL_CORE_MODELS_GARCH_STATE_H_

#include <cmath>

#include "core/models/garch/recursion.h"

namespace npvol {

enum class GarchType : unsigned char { kGarch, kTgarch, kEgarch };

inline double state_of(GarchType type, double variance) {
  if (type == GarchType::kGarch) return variance;
  return type == GarchType::kTgarch ? std::sqrt(variance) : std::log(variance);
}

// A standard deviation below zero gives a variance below zero.
inline double variance_from(GarchType type, double state) {
  if (type == GarchType::kGarch) return state;
  return type == GarchType::kTgarch ? state * std::abs(state) : std::exp(state);
}

// The state after that of a row whose residual was e, without the covariates.
// It serves TGARCH and EGARCH.
inline double next_state(GarchType type, const GarchRecursion& terms,
                         double state, double e) {
  const double news =
      type == GarchType::kTgarch
          ? terms.alpha * std::abs(e) - terms.gamma * std::min(e, 0.0)
          : (terms.alpha * std::abs(e) + terms.gamma * e) *
                std::exp(-0.5 * state);
  return terms.omega + news + terms.beta * state;
}

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_STATE_H_
