#include "core/models/additive/additive.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/newton.h"
#include "core/base/qlike.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr double kLeastNews = 0.005;

double coordinate(Index input, double value) {
  return input == 0 ? value * std::abs(value) : value;
}

// Each row divided by its `variance`.
Matrix relative_terms(MatrixView terms, Span variance) {
  Matrix out(terms);
  for (Index j = 0; j < out.cols(); ++j) {
    for (Index t = 0; t < out.rows(); ++t) out(t, j) /= variance[t];
  }
  return out;
}

class LinearVariance final : public Likelihood {
 public:
  LinearVariance(MatrixView terms, Span squares)
      : terms_(terms), squares_(squares) {}

  double loss(const Vec& theta) override {
    variance_ = multiply(terms_, theta);
    return 0.5 * static_cast<double>(rows()) *
           quasi_likelihood_loss(squares_, variance_);
  }

  Derivatives derivatives(Curvature kind) override {
    const Matrix slopes = relative_terms(terms_, variance_);
    Vec pull(rows());
    Vec second(rows(), 0.5);
    for (Index t = 0; t < rows(); ++t) {
      pull[t] = 0.5 - 0.5 * squares_[t] / variance_[t];
      if (kind == Curvature::kHessian) second[t] -= 2.0 * pull[t];
    }
    Derivatives out = {Vec(slopes.cols()),
                       Matrix(slopes.cols(), slopes.cols())};
    Vec weighted(rows());
    for (Index j = 0; j < slopes.cols(); ++j) {
      out.gradient[j] = dot(pull, slopes.col(j));
      multiply_each(second, slopes.col(j), weighted.data());
      for (Index i = 0; i <= j; ++i)
        out.curvature(i, j) = out.curvature(j, i) =
            dot(weighted, slopes.col(i));
    }
    return out;
  }

  Index rows() const override { return squares_.size(); }

 private:
  MatrixView terms_;
  Span squares_;
  Vec variance_;
};

}  // namespace

// The knots of each side are quantiles that crowd toward its extreme, which is
// the last of them.
AdditiveBasis::AdditiveBasis(MatrixView inputs, Index count) : starts_(1, 0) {
  for (Index input = 0; input < inputs.cols(); ++input) {
    Vec knots = {0.0};
    for (const double side : {-1.0, 1.0}) {
      Vec sizes;
      for (const double value : inputs.col(input)) {
        if (side * value > 0.0) sizes.push_back(side * value);
      }
      for (Index k = 0; k < count && !sizes.empty(); ++k) {
        const double beyond =
            static_cast<double>(k) / static_cast<double>(count);
        knots.push_back(coordinate(
            input, side * order_quantile(sizes, 1.0 - std::pow(beyond, 1.5))));
      }
    }
    std::sort(knots.begin(), knots.end());
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    starts_.push_back(starts_.back() + length(knots) - (input > 0 ? 1 : 0));
    knots_.push_back(std::move(knots));
  }
}

void AdditiveBasis::fill(Index input, Span values, Matrix& out) const {
  const Vec& knots = knots_[input];
  const Index skipped = input > 0 ? 1 : 0;
  for (Index t = 0; t < values.size(); ++t) {
    const auto set = [&](Index knot, double weight) {
      if (knot >= skipped) out(t, starts_[input] + knot - skipped) = weight;
    };
    const double u = coordinate(input, values[t]);
    const Index above =
        std::upper_bound(knots.begin(), knots.end(), u) - knots.begin();
    if (above == 0 || above == length(knots)) {
      const Index end = std::max<Index>(above - 1, 0);
      set(end, knots[end] == 0.0 ? 1.0 : u / knots[end]);
      continue;
    }
    const double share =
        (u - knots[above - 1]) / (knots[above] - knots[above - 1]);
    set(above - 1, 1.0 - share);
    set(above, share);
  }
}

Matrix AdditiveBasis::terms(MatrixView inputs) const {
  Matrix out(inputs.rows(), size());
  for (Index j = 0; j < inputs.cols(); ++j) fill(j, inputs.col(j), out);
  return out;
}

Matrix AdditiveBasis::terms(Index input, Span values) const {
  Matrix out(values.size(), size());
  fill(input, values, out);
  return out;
}

AdditiveFit fit_additive(MatrixView terms, Span squares, Index news,
                         const Runtime& runtime) {
  const double unit = mean(squares);
  const Vec scaled = times({squares.begin(), squares.end()}, 1.0 / unit);
  LinearVariance likelihood(terms, scaled);
  Bounds bounds = {Vec(terms.cols(), 0.0), Vec(terms.cols(), kInf)};
  std::fill_n(bounds.lower.begin(), news, kLeastNews);
  const Descent found =
      descend(likelihood, bounds, Vec(terms.cols(), 0.5), runtime);
  return {times(found.theta, unit),
          found.converged ? Status::kOk : Status::kNotConverged};
}

Matrix additive_covariance(MatrixView terms, Span variance,
                           const ClusteredSquares& errors) {
  Matrix slopes = relative_terms(terms, variance);
  const std::optional<Matrix> bread = invert_positive(cross_products(slopes));
  if (!bread) return {terms.cols(), terms.cols(), kNaN};
  for (Index j = 0; j < slopes.cols(); ++j) {
    const Vec carried = times(
        errors.clustering.carry({slopes.col(j).begin(), slopes.col(j).end()}),
        std::sqrt(errors.surprise_variance));
    std::copy(carried.begin(), carried.end(), &slopes(0, j));
  }
  return sandwich(*bread, cross_products(slopes));
}

}  // namespace npvol
