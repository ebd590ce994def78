// The likelihood of any mean, variance recursion and distribution together,
// with exact derivatives. Gaussian GARCH(1,1) has a faster one in likelihood.h.
#ifndef NPVOL_CORE_MODELS_GARCH_GENERAL_LIKELIHOOD_H_
#define NPVOL_CORE_MODELS_GARCH_GENERAL_LIKELIHOOD_H_

#include "core/models/garch/sensitivity.h"

namespace npvol {

// The parameters are in the order of GarchLayout.
class GeneralLikelihood final : public Likelihood {
 public:
  GeneralLikelihood(const GarchEquations& equations, Span y, MatrixView x,
                    double start_variance);

  // The loss includes the constant of the density.
  double loss(const Vec& theta) override;
  // The outer product of the scores replaces the expected information.
  Derivatives derivatives(Curvature kind) override;
  Index rows() const override { return signals_.rows(); }

  // The first row is not scored if its variance would need covariates.
  Index scored() const { return rows() - first_; }
  // At the last call of loss(), on the rows that the equations cover.
  const Signals& signals() const { return signals_; }

 private:
  ErrorLaw law() const {
    return ErrorLaw(Span(theta_).from(equations_.at().shape));
  }
  void differentiate_rows();
  Matrix scores() const;

  const GarchEquations& equations_;
  Signals signals_;
  Index first_;
  GarchSensitivity sensitivity_;
  Vec theta_;
  double loss_ = kInf;
  // Each has a value for every row.
  Vec inverse_sd_, z_;
  Vec logs_;       // What the distribution keeps for its derivatives.
  Vec per_state_;  // The slope of z in the state.
  ErrorSlopes errors_;
  RowSlopes row_loss_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_GENERAL_LIKELIHOOD_H_
