// The likelihood of any recursion of state.h under normal or Student t errors,
// with exact derivatives. Gaussian GARCH has a faster one in likelihood.h.
//
// With v the mean of y^2, the first row's variance is v; or for GARCH without
// covariates, what follows a row whose e^2 and variance were both v. TGARCH's
// first standard deviation is the mean of |y|.
#ifndef NPVOL_CORE_MODELS_GARCH_GENERAL_LIKELIHOOD_H_
#define NPVOL_CORE_MODELS_GARCH_GENERAL_LIKELIHOOD_H_

#include "core/models/garch/likelihood.h"
#include "core/models/garch/state.h"

namespace npvol {

// The parameters are those of GarchModel, whose `w` is an intercept or nothing,
// and then one over the degrees of freedom. EGARCH has alpha and gamma in place
// of a_up and a_down.
class GeneralLikelihood final : public Likelihood {
 public:
  GeneralLikelihood(const GarchModel& model, GarchType type, bool student);

  // With its constant.
  double loss(const Vec& theta) override;
  // The expected information is stood in for by the outer product.
  Derivatives derivatives(Curvature kind) override;
  Index rows() const override { return model_.y.size(); }
  Index size() const { return model_.size() + (student_ ? 1 : 0); }

  double start_variance() const { return start_; }
  // At the last call of loss().
  Span variance() const { return h_; }

 private:
  bool is(GarchType type) const { return type_ == type; }
  double beta() const { return model_.has_beta ? theta_[model_.beta()] : 0.0; }
  bool has_presample() const {
    return is(GarchType::kGarch) && model_.first_scored() == 0;
  }
  void filter();
  void differentiate_density();
  void differentiate_states();
  Derivatives outer_product();
  void add_news_curvature(Matrix& hessian);

  GarchModel model_;
  GarchType type_;
  bool student_;
  double start_;
  Vec theta_;
  double loss_ = kInf;
  // Each has a value for every row.
  Vec e_, s_, h_, inverse_;
  Vec shock_;  // What the news is a function of: e, or z for EGARCH.
  Vec logs_;   // Of 1 + e^2 / (h (degrees - 2)).
  Vec carry_;  // The slope of the next state in this one.
  Vec room_;
  Matrix density_;  // Derivatives of each row's loss.
  Matrix slopes_;   // Of the state in each parameter.
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_GENERAL_LIKELIHOOD_H_
