// The likelihood of GARCH-MIDAS (Engle, Ghysels and Sohn, 2013). The variance
// is tau g. With e = y - mu,
//   log tau[t] = m + theta (the weighted mean of the covariate's lags),
//   g[t+1] = omega + a e[t]^2 / tau[t] + beta g[t].
// The weight a is `up` after a rise and `down` after a fall. Omega gives g a
// mean of one, and g starts there.
#ifndef NPVOL_CORE_MODELS_MIDAS_LIKELIHOOD_H_
#define NPVOL_CORE_MODELS_MIDAS_LIKELIHOOD_H_

#include <array>

#include "core/models/garch/errors.h"

namespace npvol {

// The places of the terms. The shape parameters of ErrorLaw follow them.
struct MidasAt {
  enum : Index { kMu, kUp, kDown, kBeta, kM, kTheta, kLogW1, kLogW2, kCount };
};

inline double midas_omega(Span terms) {
  return 1.0 - 0.5 * (terms[MidasAt::kUp] + terms[MidasAt::kDown]) -
         terms[MidasAt::kBeta];
}

// The weight of lag k of K is in proportion to x^(w1 - 1) (1 - x)^(w2 - 1),
// where x = k / (K + 1).
Vec midas_weights(Index lags, Span terms);

// The likelihood as a function of the terms themselves. The constraints on
// these terms are not simple bounds.
class MidasLikelihood {
 public:
  // Row t of `lags` acts on row t of `y`.
  MidasLikelihood(Vec y, MatrixView lags, double centre, double scale);

  double loss(const Vec& terms);
  // At the last call of loss(), which must be finite.
  Derivatives derivatives(Curvature kind) const;
  Index rows() const { return length(y_); }

 private:
  using Slopes = std::array<double, MidasAt::kCount>;

  // The derivatives of log tau in a run of rows that have the same lags.
  struct LongRun {
    Slopes slope = {};
    double second[3][3] = {};  // In theta and the two shapes of the weights.
  };
  std::vector<LongRun> long_runs() const;
  Vec adjoints(const ErrorSlopes& errors) const;

  Vec y_;
  std::vector<Index> starts_;  // The first row of each run, and the end.
  Matrix lags_;                // A column for each run.
  Vec terms_;
  Vec inverse_tau_;  // Of each run.
  Vec g_;
  Vec inverse_sd_;
  Vec z_;
  Vec logs_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_MIDAS_LIKELIHOOD_H_
