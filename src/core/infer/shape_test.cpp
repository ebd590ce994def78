#include "core/infer/shape_test.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

constexpr int kCosines = 6;
constexpr int kIterations = 40;
constexpr double kLeastVariance = 0.02;  // Of the mean square.

// Takes from `values` their projection on the orthonormal `basis`.
void project_off(const std::vector<Vec>& basis, Vec& values) {
  for (const Vec& column : basis)
    add_multiple(column, -dot(column, values), values.data());
}

// Least squares by Gram-Schmidt. A column that the earlier ones span gets the
// coefficient zero.
struct Projection {
  Projection(std::vector<Vec> columns, Span y) : coefficients(columns.size()) {
    std::vector<Vec> makeup;  // Of each basis vector, from the columns.
    for (Index j = 0; j < length(columns); ++j) {
      Vec& column = columns[j];
      const double before = dot(column, column);
      Vec parts(columns.size(), 0.0);
      parts[j] = 1.0;
      for (Index k = 0; k < length(basis); ++k) {
        const double share = dot(basis[k], column);
        add_multiple(basis[k], -share, column.data());
        add_multiple(makeup[k], -share, parts.data());
      }
      const double after = dot(column, column);
      if (!(after > 1e-10 * before)) continue;
      basis.push_back(times(std::move(column), 1.0 / std::sqrt(after)));
      makeup.push_back(times(std::move(parts), 1.0 / std::sqrt(after)));
      add_multiple(makeup.back(), dot(basis.back(), y), coefficients.data());
    }
  }

  std::vector<Vec> basis;
  Vec coefficients;
};

template <typename Function>
Vec each(Span values, const Function& f) {
  Vec out(values.size());
  std::transform(values.begin(), values.end(), out.begin(), f);
  return out;
}

// The terms of m, which is linear in them.
std::vector<Vec> null_terms(NullShape shape, Span x, bool positive,
                            double exponent) {
  std::vector<Vec> terms;
  if (shape != NullShape::kPower || !positive)
    terms.emplace_back(x.size(), 1.0);
  if (shape == NullShape::kConstant) return terms;
  terms.push_back(
      each(x, [&](double v) { return std::pow(std::abs(v), exponent); }));
  if (shape == NullShape::kGjr)
    terms.push_back(each(x, [](double v) { return v < 0.0 ? v * v : 0.0; }));
  if (shape != NullShape::kSymmetric) return terms;
  // A linear spline in the size of x, beside its square.
  Vec sizes = each(x, [](double v) { return std::abs(v); });
  for (const double share : {0.0, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95}) {
    const double knot = order_quantile(sizes, share);
    terms.push_back(
        each(x, [&](double v) { return std::max(std::abs(v) - knot, 0.0); }));
  }
  return terms;
}

// The share of the rows below each value, with ties at their middle.
Vec rank_shares(Span x) {
  Vec sorted(x.begin(), x.end());
  std::sort(sorted.begin(), sorted.end());
  return each(x, [&](double value) {
    const auto [first, last] =
        std::equal_range(sorted.begin(), sorted.end(), value);
    return 0.5 *
           static_cast<double>((first - sorted.begin()) +
                               (last - sorted.begin())) /
           static_cast<double>(sorted.size());
  });
}

class SmoothStatistic {
 public:
  SmoothStatistic(const std::vector<Vec>& scores, Span x, Index blocks)
      : scores_(scores), blocks_(blocks) {
    const Vec shares = rank_shares(x);
    for (int k = 1; k <= kCosines; ++k) {
      Vec wave = each(
          shares, [&](double u) { return std::cos(std::acos(-1.0) * k * u); });
      project_off(scores, wave);
      const double left = 2.0 * mean_square(wave);
      if (!(left > 1e-8)) continue;
      waves_.push_back(std::move(wave));
      weights_.push_back(left / k);
    }
  }

  // NaN if the null spans every wave.
  double operator()(Vec ratios) const {
    for (double& ratio : ratios) ratio -= 1.0;
    project_off(scores_, ratios);
    const Index n = length(ratios);
    double statistic = 0.0;
    for (Index k = 0; k < length(waves_); ++k) {
      double sum = 0.0;
      double squares = 0.0;
      for (Index b = 0; b < blocks_; ++b) {
        const Index first = b * n / blocks_;
        const Index count = (b + 1) * n / blocks_ - first;
        const double part =
            dot(Span(waves_[k]).slice(first, count), Span(ratios).from(first));
        sum += part;
        squares += part * part;
      }
      if (squares > 0.0) statistic += weights_[k] * sum * sum / squares;
    }
    return statistic / std::accumulate(weights_.begin(), weights_.end(), 0.0);
  }

 private:
  const std::vector<Vec>& scores_;
  Index blocks_;
  std::vector<Vec> waves_;
  Vec weights_;
};

Vec divided(Vec values, Span by) {
  for (Index t = 0; t < length(values); ++t) values[t] /= by[t];
  return values;
}

}  // namespace

NullCurve fit_null_curve(NullShape shape, Span x, Span squares,
                         MatrixView linear) {
  const bool power = shape == NullShape::kPower;
  const bool positive = *std::min_element(x.begin(), x.end()) > 0.0;
  const double level = mean(squares);
  const double unit = std::sqrt(mean_square(x));
  const Vec z = each(x, [&](double v) { return v / unit; });
  const Vec logs =
      each(z, [](double v) { return v == 0.0 ? 0.0 : std::log(std::abs(v)); });
  const Index slope = positive ? 0 : 1;  // The term that has the exponent.
  double exponent = power && positive ? 0.0 : 2.0;
  Vec weighting(x.size(), level);
  NullCurve null;
  for (int iteration = 1; iteration <= kIterations; ++iteration) {
    std::vector<Vec> terms = null_terms(shape, z, positive, exponent);
    const Index count = length(terms);
    for (Index j = 0; j < linear.cols(); ++j)
      terms.emplace_back(linear.col(j).begin(), linear.col(j).end());
    std::vector<Vec> weighted;
    weighted.reserve(terms.size() + 1);
    for (const Vec& term : terms) weighted.push_back(divided(term, weighting));
    const Vec target = divided({squares.begin(), squares.end()}, weighting);
    Projection fit(weighted, target);
    Vec fitted(x.size(), 0.0);
    for (Index j = 0; j < length(terms); ++j)
      add_multiple(terms[j], fit.coefficients[j], fitted.data());
    null.coefficients = fit.coefficients;
    null.ratios = less(divided(difference(squares, fitted), weighting), -1.0);
    if (power) {
      null.coefficients[slope] /= std::pow(unit, exponent);
      null.coefficients.insert(null.coefficients.begin() + count, exponent);
      weighted.push_back(weighted[slope]);
      multiply_each(logs, weighted[slope], weighted.back().data());
      const double size = fit.coefficients[slope];
      fit = Projection(weighted, target);
      const double step = size == 0.0 ? 0.0 : fit.coefficients.back() / size;
      exponent += 0.5 * std::clamp(step, -1.0, 1.0);
      exponent = std::clamp(exponent, positive ? -8.0 : 0.1, 8.0);
    } else if (shape == NullShape::kGjr) {
      null.coefficients[1] /= unit * unit;
      null.coefficients[2] /= unit * unit;
    } else if (shape == NullShape::kSymmetric) {
      null.coefficients.erase(null.coefficients.begin(),
                              null.coefficients.begin() + count);
    }
    null.scores = std::move(fit.basis);
    // Halfway, since whole steps can go round in a circle.
    for (Index t = 0; t < x.size(); ++t) {
      weighting[t] =
          0.5 * (weighting[t] + std::max(fitted[t], kLeastVariance * level));
    }
  }
  return null;
}

ShapeTest test_shape(const NullCurve& null, Span x,
                     const ClusteredSquares& errors, Index blocks,
                     const BootstrapOptions& options, const Runtime& runtime) {
  const SmoothStatistic statistic(null.scores, x, blocks);
  ShapeTest test = {statistic(null.ratios), Vec(options.draws)};
  parallel_for(options.draws, runtime, [&](Index draw) {
    Random random(options.seed, draw);
    test.draws[draw] = statistic(errors.draw(random));
  });
  return test;
}

}  // namespace npvol
