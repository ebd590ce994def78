#include "core/models/garch/fit.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/newton.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {
namespace {

constexpr double kLogTwoPi = 1.8378770664093453;

// The model with unit residual variance and covariates of unit size, so that
// the search is the same in any units.
class ScaledModel {
 public:
  explicit ScaledModel(const GarchModel& data)
      : y_(data.y.begin(), data.y.end()),
        x_(data.x.rows(), data.x.cols()),
        model(data),
        units(data.size(), 1.0) {
    double variance = mean_square(y_);
    if (data.w.cols() > 0) {
      mean_start = line_coefficients(data.w, data.y);
      residuals = difference(data.y, multiply(data.w, mean_start));
      variance = mean_square(residuals);
    }
    scale = std::sqrt(variance);
    units[0] = variance;
    y_ = times(std::move(y_), 1.0 / scale);
    for (double& value : mean_start) value /= scale;
    for (Index j = model.mean(); j < model.size(); ++j) units[j] = scale;
    for (Index j = 0; j < x_.cols(); ++j) {
      const double size = std::sqrt(mean_square(data.x.col(j)));
      for (Index t = 0; t < x_.rows(); ++t) x_(t, j) = data.x(t, j) / size;
      units[model.pi() + j] = variance / size;
    }
    model.y = y_;
    model.x = x_;
  }
  ScaledModel(const ScaledModel&) = delete;
  ScaledModel& operator=(const ScaledModel&) = delete;

  // Coefficients are this matrix times the parameters.
  Matrix to_coefficients() const {
    Matrix map(model.size(), model.size());
    for (Index j = 0; j < model.size(); ++j) map(j, j) = units[j];
    if (model.asymmetric) map(model.down(), GarchModel::kUp) = -1.0;
    return map;
  }

  Vec to_parameters(Span coefficients) const {
    Vec theta(model.size());
    for (Index j = 0; j < model.size(); ++j)
      theta[j] = coefficients[j] / units[j];
    if (model.asymmetric) theta[model.down()] += theta[GarchModel::kUp];
    return theta;
  }

 private:
  Vec y_;
  Matrix x_;

 public:
  GarchModel model;
  Vec units;
  Vec mean_start;
  Vec residuals;  // About that start, in the units of the data.
  double scale = 1.0;
};

Bounds make_bounds(const GarchModel& model, bool positive) {
  Bounds bounds = {Vec(model.size(), -kInf), Vec(model.size(), kInf)};
  if (positive) {
    std::fill_n(bounds.lower.begin(), model.mean(), 0.0);
    bounds.lower[0] = 1e-10;
  }
  if (model.has_beta) {
    bounds.lower[model.beta()] = positive ? 0.0 : -1.0;
    bounds.upper[model.beta()] = 1.0;
  }
  return bounds;
}

// A start with unit unconditional variance. Covariates that are never negative
// share most of what alpha and beta leave.
Vec make_start(const ScaledModel& scaled, double alpha, double beta) {
  const GarchModel& model = scaled.model;
  Vec theta(model.size(), 0.0);
  theta[GarchModel::kUp] = theta[model.down()] = alpha;
  if (model.has_beta) theta[model.beta()] = beta;
  const double rest = theta[0] = 1.0 - alpha - (model.has_beta ? beta : 0.0);
  for (Index j = 0; j < model.x.cols(); ++j) {
    const Span x = model.x.col(j);
    if (*std::min_element(x.begin(), x.end()) < 0.0) continue;
    const double share = 0.7 * rest / static_cast<double>(model.x.cols());
    theta[model.pi() + j] = share / mean(x);
    theta[0] -= share;
  }
  std::copy(scaled.mean_start.begin(), scaled.mean_start.end(),
            theta.begin() + model.mean());
  return theta;
}

bool is_clear(const GarchModel& model, const Descent& descent) {
  const double constant =
      0.5 * static_cast<double>(model.y.size() - model.first_scored());
  return descent.converged && descent.loss < constant - kClearGain;
}

Descent search(const ScaledModel& scaled, GarchLikelihood& likelihood,
               const Bounds& bounds, Span warm, const Runtime& runtime) {
  const GarchModel& model = scaled.model;
  if (!warm.empty()) {
    Descent descent =
        descend(likelihood, bounds, scaled.to_parameters(warm), runtime);
    if (is_clear(model, descent)) return descent;
  }
  if (model.w.cols() > 0) {
    // The starts are tried on the least-squares residuals, which is far
    // cheaper.
    const ScaledModel plain(
        {scaled.residuals, {}, model.x, model.asymmetric, model.has_beta});
    GarchLikelihood plain_likelihood(plain.model);
    Vec start = search(plain, plain_likelihood, bounds, {}, runtime).theta;
    if (start.empty()) return {};
    start.insert(start.end(), scaled.mean_start.begin(),
                 scaled.mean_start.end());
    return descend(likelihood, bounds, start, runtime);
  }
  Descent best;
  for (const auto& start : kGarchStarts) {
    const Descent descent = descend(
        likelihood, bounds, make_start(scaled, start[0], start[1]), runtime);
    const bool better = descent.converged == best.converged
                            ? descent.loss < best.loss - 1e-8
                            : descent.converged;
    if (better) best = descent;
    if (is_clear(model, best)) break;
  }
  return best;
}

}  // namespace

void add_covariances(Likelihood& likelihood, const Matrix& jacobian,
                     GarchFit& fit) {
  const Matrix hessian = likelihood.derivatives(Curvature::kHessian).curvature;
  const Matrix outer =
      likelihood.derivatives(Curvature::kOuterProduct).curvature;
  // A parameter on its bound is held there, and the others' covariance is
  // conditional on it.
  const std::vector<bool>& held = fit.on_bound;
  const auto in_units = [&](const Matrix& covariance) {
    if (covariance.rows() == 0) return covariance;
    Matrix result = sandwich(jacobian, covariance);
    for (Index j = 0; j < result.rows(); ++j) {
      if (!held[j]) continue;
      for (Index i = 0; i < result.rows(); ++i)
        result(i, j) = result(j, i) = kNaN;
    }
    return result;
  };
  const Matrix inverse = invert_free(hessian, held);
  fit.hessian_covariance = in_units(inverse);
  fit.outer_covariance = in_units(invert_free(outer, held));
  if (inverse.rows() > 0)
    fit.sandwich_covariance = in_units(sandwich(inverse, outer));
}

GarchFit fit_garch(const GarchModel& model, bool positive, Span warm,
                   bool inference, const Runtime& runtime) {
  const ScaledModel scaled(model);
  GarchLikelihood likelihood(scaled.model);
  const Bounds bounds = make_bounds(model, positive);
  const Descent best = search(scaled, likelihood, bounds, warm, runtime);
  GarchFit fit;
  if (!std::isfinite(best.loss)) {
    fit.coefficients.assign(model.size(), kNaN);
    fit.terms.assign(5 + model.x.cols(), kNaN);
    fit.on_bound.assign(model.size(), false);
    fit.status = Status::kSingular;
    return fit;
  }
  if (inference || model.w.cols() > 0) likelihood.loss(best.theta);
  const auto rows = static_cast<double>(model.y.size() - model.first_scored());
  fit.coefficients = multiply(scaled.to_coefficients(), best.theta);
  const Vec& c = fit.coefficients;
  fit.terms = {likelihood.start_variance() * scaled.units[0], c[0], c[1],
               model.asymmetric ? c[2] : 0.0,
               model.has_beta ? c[model.beta()] : 0.0};
  fit.terms.insert(fit.terms.end(), c.begin() + model.pi(),
                   c.begin() + model.beta());
  if (is_clear(model, best)) fit.warm = c;
  fit.log_likelihood =
      -best.loss - rows * (0.5 * kLogTwoPi + std::log(scaled.scale));
  fit.status = best.converged ? Status::kOk : Status::kNotConverged;
  for (Index j = 0; j < model.size(); ++j) {
    fit.on_bound.push_back(best.theta[j] <= bounds.lower[j] ||
                           best.theta[j] >= bounds.upper[j]);
  }
  if (!inference) return fit;
  add_covariances(likelihood, scaled.to_coefficients(), fit);
  const Span variance = likelihood.variance();
  fit.variance = times(Vec(variance.begin(), variance.end()), scaled.units[0]);
  if (scaled.model.first_scored() > 0) fit.variance[0] = kNaN;
  return fit;
}

}  // namespace npvol
