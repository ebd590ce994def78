#include "core/smooth/pivot.h"

#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// The offsets, and then their squares and products.
std::vector<Vec> quadratic_terms(MatrixView u) {
  std::vector<Vec> terms;
  for (Index j = 0; j < u.cols(); ++j)
    terms.emplace_back(u.col(j).begin(), u.col(j).end());
  for (Index j = 0; j < u.cols(); ++j) {
    for (Index k = 0; k <= j; ++k) {
      terms.push_back(terms[j]);
      for (Index i = 0; i < u.rows(); ++i) terms.back()[i] *= u(i, k);
    }
  }
  return terms;
}

double inner(const Vec& weight, const Vec& a, const Vec& b) {
  double sum = 0.0;
  for (Index i = 0; i < length(weight); ++i) sum += weight[i] * a[i] * b[i];
  return sum;
}

}  // namespace

// Makes the terms orthonormal under the kernel, one after another. Each has
// its value at the point as a last entry.
LocalQuadratic::LocalQuadratic(const KernelWindow& window, Span y)
    : near_(window.gather(y, rows_)), weights_(near_.size(), 0.0) {
  const Index n = near_.size();
  std::vector<Vec> terms = quadratic_terms(near_.offsets());
  for (Vec& term : terms) term.push_back(0.0);
  terms.insert(terms.begin(), Vec(n + 1, 1.0));
  std::vector<Vec> basis;
  near_.u.clear();
  for (Vec& term : terms) {
    const double before = inner(near_.kernel, term, term);
    for (const Vec& earlier : basis) {
      const double share = inner(near_.kernel, term, earlier);
      for (Index i = 0; i <= n; ++i) term[i] -= share * earlier[i];
    }
    const double after = inner(near_.kernel, term, term);
    if (!(after > 1e-12 * before)) continue;
    for (double& value : term) value /= std::sqrt(after);
    for (Index i = 0; i < n; ++i) {
      weights_[i] += near_.kernel[i] * term[i] * term[n];
      if (!basis.empty()) near_.u.push_back(term[i] - term[n]);
    }
    basis.push_back(std::move(term));
  }
  near_.dimension = std::max<Index>(length(basis) - 1, 0);
}

double LocalQuadratic::variance() const {
  return rows_.empty() ? kNaN : fit_log_linear(near_).value;
}

Vec LocalQuadratic::all_weights(Index count) const {
  Vec out(count, 0.0);
  for (Index i = 0; i < length(rows_); ++i) out[rows_[i]] = weights_[i];
  return out;
}

void Pivots::record(Index point, double value, Vec weights,
                    Clustering clustering, Span variances) {
  const double sum = dot(weights, weights);
  if (sum == 0.0) return;
  centre[point] = value;
  leverage[point] = sum;
  squares[point] = cubes[point] = 0.0;
  weights = clustering.carry(std::move(weights));
  for (Index t = 0; t < length(weights); ++t) {
    const double w = weights[t];
    if (w == 0.0) continue;
    squares[point] += w * w * (variances.empty() ? 1.0 : variances[t]);
    cubes[point] += w * w * w;
  }
}

Pivots find_pivots(const Smoother& smoother, MatrixView x, Span y,
                   Span variances, Clustering clustering, MatrixView at,
                   const Runtime& runtime) {
  Pivots out(at.rows());
  parallel_blocks(at.rows(), 8, runtime, [&](Index first, Index last) {
    KernelWindow window(x, smoother.h, smoother.options);
    for (Index point = first; point < last; ++point) {
      window.centre_on(at, point);
      LocalQuadratic fit(window, y);
      out.record(point,
                 variances.empty() ? fit.variance()
                                   : dot(fit.weights(), fit.responses()),
                 fit.all_weights(y.size()), clustering, variances);
    }
  });
  return out;
}

}  // namespace npvol
