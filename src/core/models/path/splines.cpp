#include "core/models/path/splines.h"

#include <algorithm>

#include "core/base/simd.h"

namespace npvol {
namespace {

// The constants of ?vol_path.
constexpr double kReach =
    1.5;  // Of a spline term's curved part, and between knots.
constexpr std::array<Prior, kMeans> kMeasureLines = {
    {{0.2, 500.0}, {0.25, 500.0}, {0.25, 500.0}, {0.2, 500.0}, {0.05, 1e5}}};
constexpr Prior kMeasureSpline = {0.0, 2000.0};
constexpr Prior kTrendLine = {0.0, 250.0};
constexpr Prior kTrendMiddle = {0.08, 1000.0};
constexpr Prior kTrendSide = {0.0, 4000.0};
constexpr Prior kCovariateLine = {0.0, 10.0};
constexpr Prior kCovariateSpline = {0.0, 100.0};
constexpr double kEasing = 20.0;
constexpr double kDecisive = 20.0;  // A log Bayes factor.
constexpr double kSlight = 2.0;     // The penalty that stands for none.

NPVOL_CLONES void write_packs(Span values, Span weights, double knot,
                              double* to) {
  const Pack reach = {kReach, kReach, kReach, kReach};
  for (Index i = 0; i + kLanes <= values.size(); i += kLanes) {
    Pack value = {};
    Pack weight = {};
    load(value, values.begin() + i);
    load(weight, weights.begin() + i);
    if (!std::isnan(knot)) {
      value -= knot;
      Pack held = value < reach ? value : reach;
      held = held > -reach ? held : -reach;
      value = held * (value - 0.5 * held) * (1.0 / kReach);
    }
    value *= weight;
    store(to + i, value);
  }
}

// Minus the log of the marginal likelihood, but for a constant.
double surprise(const Ridge& ridge, const std::vector<Prior>& priors,
                double rows) {
  double sum = ridge.factor.log_determinant() + rows * std::log(ridge.loss);
  for (const Prior& prior : priors) {
    if (prior.penalty > 0.0) sum -= std::log(prior.penalty);
  }
  return 0.5 * sum;
}

}  // namespace

double Shape::operator()(double value) const {
  if (is_line()) return value;
  value -= knot;
  const double held = std::clamp(value, -kReach, kReach);
  return held * (value - 0.5 * held) * (1.0 / kReach);
}

void Shape::write(Span values, Span weights, double* to) const {
  write_packs(values, weights, knot, to);
  for (Index i = values.size() - values.size() % kLanes; i < values.size(); ++i)
    to[i] = (*this)(values[i]) * weights[i];
}

std::vector<Shape> path_shapes(bool returns, Index covariates) {
  std::vector<Shape> shapes;
  const auto spline = [&](Index input, Prior middle, Prior side) {
    shapes.push_back({input, -kReach, side});
    shapes.push_back({input, 0.0, middle});
    shapes.push_back({input, kReach, side});
  };
  Index input = 0;
  for (; input < kMeans; ++input)
    shapes.push_back({input, kNaN, kMeasureLines[input]});
  spline(0, kMeasureSpline, kMeasureSpline);
  spline(2, kMeasureSpline, kMeasureSpline);
  for (; returns && input < 2 * kMeans; ++input) {
    shapes.push_back({input, kNaN, kTrendLine});
    spline(input, kTrendMiddle, kTrendSide);
  }
  for (Index j = 0; j < covariates; ++j, input += 2) {
    shapes.push_back({input, kNaN, kCovariateLine});
    spline(input, kCovariateSpline, kCovariateSpline);
    shapes.push_back({input + 1, kNaN, kCovariateLine});
  }
  return shapes;
}

SplineRegression::SplineRegression(const std::vector<Shape>& shapes,
                                   const PathInputs& inputs, Span logs)
    : shapes_(shapes),
      roots_(logs.size() - 1),
      table_(logs.size() - 1, length(shapes) + 2) {
  const Index n = table_.rows();
  const Index p = length(shapes);
  double rows = 0.0;
  for (Index t = 0; t < n; ++t) {
    if (std::isnan(logs[t + 1])) continue;
    table_(t, p) = roots_[t] = std::sqrt(recency(t, n));
    table_(t, p + 1) = roots_[t] * inputs[0][t + 1];
    rows += 1.0;
  }
  for (Index j = 0; j < p; ++j)
    shapes[j].write(Span(inputs[shapes[j].input]).slice(0, n), roots_,
                    &table_(0, j));
  products_ = cross_products(table_);

  // A covariate may say what the measure's means say, so they must give way.
  eased_[0] = inputs.first_covariate() < inputs.size();
  const std::array<bool, 2> least = eased_;
  const Ridge usual(products_, priors(least));
  coefficients_ = usual.coefficients;
  const Ridge freest(products_, priors({true, true}));
  // Easing can gain no more than the fit does.
  if (!(0.5 * rows * std::log(usual.loss / freest.loss) > kDecisive)) return;
  double best = surprise(usual, priors(least), rows);
  for (const std::array<bool, 2> eased :
       {std::array{true, false}, {false, true}, {true, true}}) {
    if (eased == least || (least[0] && !eased[0])) continue;
    const Ridge ridge =
        eased[0] && eased[1] ? freest : Ridge(products_, priors(eased));
    const double score = surprise(ridge, priors(eased), rows) +
                         (eased[0] != least[0] ? kDecisive : 0.0) +
                         (eased[1] ? kDecisive : 0.0);
    if (!(score < best)) continue;
    best = score;
    eased_ = eased;
    coefficients_ = ridge.coefficients;
  }
}

std::vector<Prior> SplineRegression::priors(std::array<bool, 2> eased) const {
  std::vector<Prior> out(shapes_.size() + 1);
  for (Index j = 0; j < length(shapes_); ++j) {
    out[j] = shapes_[j].prior;
    if (eased[shapes_[j].is_level() ? 0 : 1]) out[j].penalty /= kEasing;
  }
  return out;
}

// The covariance is White's, plus the doubt about the centres that the
// penalties imply.
SplineFit SplineRegression::infer(bool nearly_none) const {
  std::vector<Prior> used = priors(eased_);
  for (Prior& prior : used) {
    if (nearly_none) prior.penalty = std::min(prior.penalty, kSlight);
  }
  const Ridge ridge(products_, used);
  const Index p = length(used);
  Vec combination = ridge.coefficients;
  combination.push_back(-1.0);
  const Vec errors = multiply(table_, combination);
  Matrix scores(table_.rows(), p);
  for (Index j = 0; j < p; ++j) {
    for (Index t = 0; t < table_.rows(); ++t)
      scores(t, j) = table_(t, j) * errors[t];
  }
  Matrix meat = cross_products(scores);
  const Matrix bread = ridge.factor.inverse();
  const double noise = dot(errors, errors) / dot(roots_, roots_);
  auto degrees = static_cast<double>(p);
  for (Index j = 0; j < p; ++j) {
    meat(j, j) += noise * used[j].penalty;
    degrees -= bread(j, j) * used[j].penalty;
  }
  return {ridge.coefficients, sandwich(bread, meat), degrees};
}

}  // namespace npvol
