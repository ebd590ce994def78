// The Gaussian quasi-likelihood of the GARCH family, with exact derivatives:
//
//   e[t] = y[t] - w[t]' b
//   h[t] = omega + a e[t-1]^2 + pi' x[t-1] + beta h[t-1],
//
// where a is a_up after a rise and a_down after a fall. In these terms
// positivity is a bound on each parameter.
//
// The recursion starts from v, the mean of e^2. Without covariates, e^2 and h
// before the sample are both v (Fiorentini, Calzolari and Panattoni, 1996).
// With covariates the first row has no lag: h[0] is v and is not scored.
#ifndef NPVOL_CORE_MODELS_GARCH_LIKELIHOOD_H_
#define NPVOL_CORE_MODELS_GARCH_LIKELIHOOD_H_

#include "core/base/newton.h"
#include "core/base/simd.h"

namespace npvol {

// The parameters are in the order omega, a_up, a_down, pi, beta, b. A parameter
// that the model lacks is left out.
struct GarchModel {
  Span y;
  MatrixView w;  // Regressors of the mean, the intercept first; or none.
  MatrixView x;  // Covariates on the same rows as y; may have no columns.
  bool asymmetric = false;
  bool has_beta = true;

  static constexpr Index kUp = 1;
  Index down() const { return asymmetric ? 2 : 1; }
  Index pi() const { return down() + 1; }
  Index beta() const { return pi() + x.cols(); }
  Index mean() const { return beta() + (has_beta ? 1 : 0); }
  Index size() const { return mean() + w.cols(); }
  Index first_scored() const { return x.cols() > 0 ? 1 : 0; }
};

class GarchLikelihood final : public Likelihood {
 public:
  explicit GarchLikelihood(const GarchModel& model);

  double loss(const Vec& theta) override;
  Derivatives derivatives(Curvature kind) override;
  Index rows() const override { return model_.y.size(); }

  // These describe the last call of loss().
  Span variance() const { return Span(h_).from(1 - model_.first_scored()); }
  double start_variance() const { return h_[0]; }

 private:
  Index scored() const { return drivers_.rows(); }
  double beta() const { return model_.has_beta ? theta_[model_.beta()] : 0.0; }
  // Where a column of the block starts. There is a place before it too.
  double* block(Index column);
  void set_residuals();
  double start_slope(Index j) const;
  Span source(Index j, Index first, Index count, double* room) const;
  void add_block(Curvature kind, Index first, Index count, Vec& slopes,
                 Derivatives& out);
  void add_mean_curvature(Matrix& hessian) const;

  GarchModel model_;
  Vec theta_;
  double loss_ = kInf;
  // These members begin with the row before the first row that counts in the
  // likelihood. If that row is before the sample, its e and w are zero.
  Vec e_;
  Vec squares_;
  Matrix w_;
  Vec h_;
  // These members have only the rows that count in the likelihood.
  Matrix drivers_;  // What multiplies omega, a_up, a_down and pi.
  Vec news_;        // The derivative of h in the last row's w' b.
  Vec inverse_;     // 1 / h.
  Vec adjoint_;     // d loss / d h, including the effect on later rows.
  std::vector<Lanes> block_;  // Room for one block of rows.
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_GARCH_LIKELIHOOD_H_
