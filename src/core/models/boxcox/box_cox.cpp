#include "core/models/boxcox/box_cox.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/newton.h"
#include "core/base/search.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {
namespace {

// Least squares at the model's lambda.
BoxCox with_line(BoxCox model, Span logs) {
  Vec h(logs.size());
  for (Index t = 0; t < logs.size(); ++t) h[t] = model.transform(logs[t]);
  const Span before = Span(h).slice(0, logs.size() - 1);
  const Vec x = less(before, mean(before));
  Vec y = less(Span(h).from(1), mean(Span(h).from(1)));
  model.phi = dot(x, y) / dot(x, x);
  model.intercept = mean(Span(h).from(1)) - model.phi * mean(before);
  add_multiple(x, -model.phi, y.data());
  model.variance = mean_square(y);
  return model;
}

// Each row's derivatives of the log-likelihood in lambda, the intercept, phi
// and the variance.
Matrix scores_of(const BoxCox& model, Span logs) {
  constexpr double kStep = 1e-5;
  BoxCox above = model;
  BoxCox below = model;
  above.lambda += kStep;
  below.lambda -= kStep;
  const Vec errors = model.residuals(logs);
  const Vec change = difference(above.residuals(logs), below.residuals(logs));
  Matrix scores(length(errors), 4);
  for (Index t = 0; t < length(errors); ++t) {
    const double pull = errors[t] / model.variance;
    scores(t, 0) =
        logs[t + 1] - model.log_centre - pull * change[t] / (2.0 * kStep);
    scores(t, 1) = pull;
    scores(t, 2) = pull * model.transform(logs[t]);
    scores(t, 3) = 0.5 * (pull * pull - 1.0 / model.variance);
  }
  return scores;
}

// The sum of the k-th of so many blocks of equal length.
double block_sum(Span values, Index k, Index blocks) {
  const Index first = k * values.size() / blocks;
  const Index end = (k + 1) * values.size() / blocks;
  return sum_of(values.slice(first, end - first), [](double v) { return v; });
}

// Minus the Hessian of each block's log-likelihood, by central differences.
std::vector<Matrix> block_curvatures(const BoxCox& model, Span logs,
                                     Index blocks) {
  const Vec steps = {1e-4, 1e-4, 1e-4, 1e-4 * model.variance};
  std::vector<Matrix> parts(blocks, Matrix(4, 4));
  for (Index j = 0; j < 4; ++j) {
    for (const double side : {-1.0, 1.0}) {
      Vec theta = model.theta();
      theta[j] += side * steps[j];
      const Matrix scores = scores_of(BoxCox::from_theta(theta), logs);
      for (Index k = 0; k < blocks; ++k) {
        for (Index i = 0; i < 4; ++i) {
          const double part =
              -side * block_sum(scores.col(i), k, blocks) / (4.0 * steps[j]);
          parts[k](i, j) += part;
          parts[k](j, i) += part;
        }
      }
    }
  }
  return parts;
}

// The part for lambda, the intercept and phi, times a factor.
Matrix leading_three(const Matrix& whole, double factor) {
  Matrix out(3, 3);
  for (Index j = 0; j < 3; ++j) {
    for (Index i = 0; i < 3; ++i) out(i, j) = factor * whole(i, j);
  }
  return out;
}

}  // namespace

double BoxCox::transform(double log_y) const {
  const double u = log_y - log_centre;
  return lambda == 0.0 ? u : std::expm1(lambda * u) / lambda;
}

double BoxCox::inverse(double h) const {
  const double u =
      lambda == 0.0 ? h : std::log1p(std::max(lambda * h, -1.0)) / lambda;
  return std::exp(log_centre + std::clamp(u, -reach, reach));
}

// The trapezoid rule, at half standard deviations out to seven.
double BoxCox::expected(double centre, double spread) const {
  double sum = 0.0;
  double mass = 0.0;
  for (int k = -14; k <= 14; ++k) {
    const double weight = std::exp(-0.125 * k * k);
    sum += weight * inverse(centre + 0.5 * k * std::sqrt(spread));
    mass += weight;
  }
  return sum / mass;
}

Vec BoxCox::residuals(Span logs) const {
  Vec errors(logs.size() - 1);
  double before = transform(logs[0]);
  for (Index t = 0; t < length(errors); ++t) {
    const double h = transform(logs[t + 1]);
    errors[t] = h - intercept - phi * before;
    before = h;
  }
  return errors;
}

// About the geometric mean the Jacobian is one, so the likelihood falls with
// the variance alone.
BoxCox fit_box_cox(Span logs, double lambda, Status& status) {
  BoxCox model;
  model.log_centre = mean(logs.from(1));
  const auto [lowest, highest] = std::minmax_element(logs.begin(), logs.end());
  model.reach = std::log(10.0) + std::max(*highest - model.log_centre,
                                          model.log_centre - *lowest);
  status = Status::kOk;
  if (std::isnan(lambda)) {
    const auto loss = [&](double at) {
      model.lambda = at;
      return std::log(with_line(model, logs).variance);
    };
    const Search found = minimise(loss, -2.0, 2.0, 9, 1e-7);
    lambda = found.best.at;
    if (found.edge != 0) status = Status::kEdge;
  }
  model.lambda = lambda;
  model = with_line(model, logs);
  if (std::abs(model.phi) >= 1.0) status = Status::kExplosive;
  if (!std::isfinite(model.variance)) status = Status::kSingular;
  return model;
}

BoxCoxCovariances box_cox_covariances(const BoxCox& model, Span logs,
                                      bool fixed, Index lags) {
  const Matrix scores = scores_of(model, logs);
  const Index n = scores.rows();
  const Index blocks = std::max(n / (lags + 1), std::min<Index>(n, 20));
  const std::vector<Matrix> parts = block_curvatures(model, logs, blocks);
  Matrix whole(4, 4);
  for (const Matrix& part : parts) add_multiple(part.values(), 1, &whole(0, 0));
  const std::vector<bool> held = {fixed, false, false, false};
  BoxCoxCovariances out = {{3, 3, kNaN}, {3, 3, kNaN}};
  const Matrix bread = invert_free(whole, held);
  if (bread.rows() == 0) return out;
  out.newey_west = leading_three(
      sandwich(bread, long_run_variance(scores, lags)), static_cast<double>(n));
  // One Newton step gives the estimate without a block.
  Matrix moves(blocks, 4);
  for (Index k = 0; k < blocks; ++k) {
    Matrix rest = whole;
    add_multiple(parts[k].values(), -1.0, &rest(0, 0));
    const Matrix inverse = invert_free(rest, held);
    if (inverse.rows() == 0) return out;
    Vec pull(4);
    for (Index j = 0; j < 4; ++j) pull[j] = block_sum(scores.col(j), k, blocks);
    const Vec move = multiply(inverse, pull);
    for (Index j = 0; j < 4; ++j) moves(k, j) = move[j];
  }
  out.jackknife = leading_three(cross_products(moves),
                                1.0 - 1.0 / static_cast<double>(blocks));
  return out;
}

}  // namespace npvol
