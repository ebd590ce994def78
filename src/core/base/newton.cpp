#include "core/base/newton.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/linalg.h"

namespace npvol {
namespace {

constexpr int kMostHalvings = 40;
// Twice the gain in log-likelihood that the next step promises. Below this, one
// more Newton step leaves an error of about 1e-7 standard errors.
constexpr double kConverged = 1e-7;

// The Newton step, holding each parameter that presses on its bound. Empty if
// the curvature is not positive definite.
Vec newton_step(const Derivatives& d, const Vec& theta, const Bounds& bounds) {
  const Index p = length(theta);
  const auto blocked = [&](Index j, double direction) {
    return (theta[j] <= bounds.lower[j] && direction < 0.0) ||
           (theta[j] >= bounds.upper[j] && direction > 0.0);
  };
  std::vector<bool> held(p);
  for (Index j = 0; j < p; ++j) held[j] = blocked(j, -d.gradient[j]);
  while (true) {
    const Matrix inverse = invert_free(d.curvature, held);
    if (inverse.rows() == 0) return {};
    Vec step = multiply(inverse, d.gradient);
    bool settled = true;
    for (Index j = 0; j < p; ++j) {
      step[j] = -step[j];
      if (blocked(j, step[j])) {
        held[j] = true;
        settled = false;
      }
    }
    if (settled) return step;
  }
}

// The longest share of the step, up to one, that stays within the bounds.
double room(const Vec& theta, const Vec& step, const Bounds& bounds) {
  double share = 1.0;
  for (Index j = 0; j < length(theta); ++j) {
    if (step[j] == 0.0) continue;
    const double limit = step[j] < 0.0 ? bounds.lower[j] : bounds.upper[j];
    // A little beyond, so that the clamp puts the parameter on its bound.
    share = std::min(share, (limit - theta[j]) / step[j] * (1.0 + 1e-12));
  }
  return share;
}

}  // namespace

Matrix invert_free(const Matrix& curvature, const std::vector<bool>& held) {
  const Index p = curvature.rows();
  Matrix block = curvature;
  for (Index j = 0; j < p; ++j) {
    if (!held[j]) continue;
    for (Index i = 0; i < p; ++i) block(i, j) = block(j, i) = 0.0;
    block(j, j) = 1.0;
  }
  std::optional<Matrix> inverse = invert_positive(block);
  if (!inverse) return {};
  for (Index j = 0; j < p; ++j) {
    if (held[j]) (*inverse)(j, j) = 0.0;
  }
  return *inverse;
}

Descent descend(Likelihood& likelihood, const Bounds& bounds, Vec start,
                const Runtime& runtime, int most_iterations) {
  const Index p = length(start);
  for (Index j = 0; j < p; ++j) {
    start[j] = std::clamp(start[j], bounds.lower[j], bounds.upper[j]);
  }
  Descent state = {std::move(start), kInf, 0, false};
  state.loss = likelihood.loss(state.theta);
  Vec trial(p);
  while (std::isfinite(state.loss) && state.iterations++ < most_iterations) {
    runtime.poll();
    Derivatives d = likelihood.derivatives(Curvature::kHessian);
    Vec step = newton_step(d, state.theta, bounds);
    if (step.empty()) d = likelihood.derivatives(Curvature::kExpected);
    // A ridge gives a direction where the parameters are not identified.
    for (int tries = 0; step.empty() && tries < 3; ++tries) {
      for (Index j = 0; j < p; ++j) {
        d.curvature(j, j) +=
            (d.curvature(j, j) + 1e-6) * std::pow(1e3, tries - 3);
      }
      step = newton_step(d, state.theta, bounds);
    }
    if (step.empty()) break;

    double promise = 0.0;
    for (Index j = 0; j < p; ++j) promise -= d.gradient[j] * step[j];
    const double rounding =
        1e-13 * (std::abs(state.loss) + static_cast<double>(likelihood.rows()));
    double share = room(state.theta, step, bounds);
    double loss = kInf;
    int halvings = 0;
    for (; halvings < kMostHalvings; ++halvings, share *= 0.5) {
      for (Index j = 0; j < p; ++j) {
        trial[j] = std::clamp(state.theta[j] + share * step[j], bounds.lower[j],
                              bounds.upper[j]);
      }
      loss = likelihood.loss(trial);
      if (loss <= state.loss - 1e-4 * share * promise + rounding) break;
    }
    state.promise = promise;
    state.converged = promise < kConverged;
    if (halvings == kMostHalvings) break;
    state.theta = trial;
    state.loss = loss;
    if (state.converged) break;
  }
  return state;
}

}  // namespace npvol
