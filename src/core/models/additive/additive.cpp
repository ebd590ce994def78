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

class AdditiveVariance final : public Likelihood {
 public:
  AdditiveVariance(const AdditiveBasis& basis, MatrixView inputs, Span squares)
      : basis_(basis),
        inputs_(inputs),
        squares_(squares),
        theta_(basis.size(), 1.0),
        terms_(basis.slopes(inputs, theta_)) {}

  double loss(const Vec& theta) override {
    theta_ = theta;
    // The slopes of a spline do not depend on the coefficients.
    for (Index input = 1; input <= basis_.powers(); ++input)
      basis_.fill(input, inputs_.col(input), theta, terms_);
    variance_ = basis_.variance(terms_, theta);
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
    if (kind == Curvature::kHessian) add_bend(slopes, pull, out);
    return out;
  }

  Index rows() const override { return squares_.size(); }

 private:
  // Adds the second derivatives of the variance, which only a power has.
  void add_bend(const Matrix& slopes, Span pull, Derivatives& out) const {
    for (Index k = 0; k < basis_.powers(); ++k) {
      const Index a = basis_.news_size() + k;
      const Index b = basis_.heights() + k;
      out.curvature(a, b) += out.gradient[b] / theta_[a];
      out.curvature(b, a) = out.curvature(a, b);
      for (Index t = 0; t < rows(); ++t) {
        const double share = theta_[a] * slopes(t, a);
        if (share > 0.0)
          out.curvature(b, b) += pull[t] * slopes(t, b) * slopes(t, b) / share;
      }
    }
  }

  const AdditiveBasis& basis_;
  MatrixView inputs_;
  Span squares_;
  Vec theta_;
  Matrix terms_;
  Vec variance_;
};

}  // namespace

// The knots of each side are quantiles that crowd toward its extreme, which is
// the last of them.
AdditiveBasis::AdditiveBasis(MatrixView inputs, AdditiveSpec spec)
    : starts_(1, 0) {
  const Index count = spec.knots;
  for (Index input = 0; input < inputs.cols(); ++input) {
    if (spec.power && input > 0) {
      const double total =
          sum_of(inputs.col(input), [](double x) { return std::abs(x); });
      scales_.push_back(total > 0.0 ? total / static_cast<double>(inputs.rows())
                                    : 1.0);
      starts_.push_back(starts_.back() + 1);
      continue;
    }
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

void AdditiveBasis::fill_spline(Index input, Span values, Matrix& out) const {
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

void AdditiveBasis::fill(Index input, Span values, Span theta,
                         Matrix& out) const {
  if (input == 0 || powers() == 0) {
    fill_spline(input, values, out);
    return;
  }
  const Index a = starts_[input];
  const Index b = heights() + input - 1;
  for (Index t = 0; t < values.size(); ++t) {
    if (values[t] == 0.0) continue;
    const double log_size = std::log(std::abs(values[t]) / scales_[input - 1]);
    out(t, a) = std::exp(theta[b] * log_size);
    out(t, b) = theta[a] * out(t, a) * log_size;
  }
}

Matrix AdditiveBasis::slopes(MatrixView inputs, Span theta) const {
  Matrix out(inputs.rows(), size());
  for (Index j = 0; j < inputs.cols(); ++j) fill(j, inputs.col(j), theta, out);
  return out;
}

Matrix AdditiveBasis::slopes(Index input, Span values, Span theta) const {
  Matrix out(values.size(), size());
  fill(input, values, theta, out);
  return out;
}

Vec AdditiveBasis::variance(MatrixView slopes, Span theta) const {
  Vec weights(size(), 0.0);
  std::copy_n(theta.begin(), heights(), weights.begin());
  return multiply(slopes, weights);
}

AdditiveFit fit_additive(const AdditiveBasis& basis, MatrixView inputs,
                         Span squares, const Runtime& runtime) {
  const double unit = mean(squares);
  const Vec scaled = times({squares.begin(), squares.end()}, 1.0 / unit);
  AdditiveVariance likelihood(basis, inputs, scaled);
  Bounds bounds = {Vec(basis.size(), 0.0), Vec(basis.size(), kInf)};
  Vec start(basis.size(), 0.5);
  std::fill_n(bounds.lower.begin(), basis.news_size(), kLeastNews);
  for (Index k = 0; k < basis.powers(); ++k) {
    bounds.lower[basis.news_size() + k] = kLeastHeight;
    bounds.lower[basis.heights() + k] = kLeastPower;
    bounds.upper[basis.heights() + k] = kGreatestPower;
    start[basis.heights() + k] = 1.0;
  }
  Descent found = descend(likelihood, bounds, start, runtime);
  for (Index j = 0; j < basis.heights(); ++j) found.theta[j] *= unit;
  return {found.theta, found.converged ? Status::kOk : Status::kNotConverged};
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
