#include "core/risk/shocks.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"
#include "core/models/garch/model.h"

namespace npvol {
namespace {

constexpr Index kMemory = 2500;
constexpr double kMostPersistence = 0.995;
// The tail's shape is shrunk toward this, as if by so many more values.
constexpr double kUsualShape = 0.12;
constexpr double kShapeWeight = 100.0;

// A return that is no market's, such as an unadjusted split, would otherwise
// be the whole variance. The crash of 1987 is inside this bound.
Vec without_errors(Span returns) {
  Vec sizes;
  for (const double value : returns) {
    if (value != 0.0) sizes.push_back(std::abs(value));
  }
  Vec out(returns.begin(), returns.end());
  if (sizes.empty()) return out;
  const double most = 20.0 * order_quantile(sizes, 0.9);
  for (double& value : out) value = std::clamp(value, -most, most);
  return out;
}

// Fitted to ascending excesses by probability-weighted moments (Hosking and
// Wallis, 1987).
class ParetoTail {
 public:
  explicit ParetoTail(Span excesses) {
    const auto n = static_cast<double>(excesses.size());
    const double first = mean(excesses);
    double second = 0.0;
    for (Index i = 0; i < excesses.size(); ++i)
      second += excesses[i] * (1.0 - (static_cast<double>(i) + 0.65) / n) / n;
    if (!(first > 2.0 * second)) return;
    const double shape = 2.0 - first / (first - 2.0 * second);
    shape_ = std::clamp(
        (n * shape + kShapeWeight * kUsualShape) / (n + kShapeWeight), -0.15,
        0.35);
    scale_ = first * (1.0 - shape_);
  }

  // The excess that this share of the tail lies beyond.
  double excess(double share) const {
    const double depth = -std::log(share);
    return scale_ *
           (shape_ == 0.0 ? depth : std::expm1(shape_ * depth) / shape_);
  }

 private:
  double shape_ = kUsualShape;
  double scale_ = 0.0;
};

}  // namespace

ReturnModel::ReturnModel(Span returns) {
  Vec y = without_errors(
      returns.from(std::max<Index>(returns.size() - kMemory, 0)));
  const double centre = mean(y);
  const double variance = variance_of(y);
  if (!(variance > 1e-20 * centre * centre)) return;
  const double noise = variance / static_cast<double>(y.size());
  if (centre * centre > 9.0 * noise) drift = centre - 9.0 * noise / centre;
  y = times(less(y, centre), 1.0 / std::sqrt(variance));

  GarchSpec spec;
  spec.asymmetric = true;
  spec.stabilise = true;
  const Matrix none(length(y), 0);
  const Estimate found = Garch(spec).estimate({y, none, {}, {}, {}}, Runtime());
  recursion.omega = 1.0;
  if (std::isfinite(mean(found.theta)))
    recursion = GarchRecursion::from_terms(Span(found.theta).from(1));
  Vec variances = recursion.filter(y, none, recursion.first_variance());
  for (Index t = 0; t < length(y); ++t) y[t] /= std::sqrt(variances[t]);
  if (!std::isfinite(mean(y))) return;
  median_variance = order_quantile(variances, 0.5);
  std::sort(y.begin(), y.end());
  residuals = std::move(y);
}

Vec smooth_shocks(Span residuals, Index count) {
  const Index n = residuals.size();
  const Index outer = (n + 5) / 10;
  const double low = residuals[outer];
  const double high = residuals[n - 1 - outer];
  Vec below(outer);
  Vec above(outer);
  for (Index i = 0; i < outer; ++i) {
    below[i] = low - residuals[outer - 1 - i];
    above[i] = residuals[n - outer + i] - high;
  }
  const ParetoTail lower(below);
  const ParetoTail upper(above);
  const auto edge = static_cast<double>(outer);
  Vec shocks(count);
  for (Index i = 0; i < count; ++i) {
    // How many residuals would lie below it, and above.
    const double under = (static_cast<double>(i) + 0.5) *
                         static_cast<double>(n) / static_cast<double>(count);
    const double over = static_cast<double>(n) - under;
    if (under < edge) {
      shocks[i] = low - lower.excess(under / edge);
    } else if (over < edge) {
      shocks[i] = high + upper.excess(over / edge);
    } else {
      shocks[i] = residuals[static_cast<Index>(under)];
    }
  }
  shocks = less(shocks, mean(shocks));
  const double spread = std::sqrt(mean_square(shocks));
  return times(std::move(shocks), 1.0 / spread);
}

double fall_share(Span shocks) {
  return sum_of(shocks, [](double z) { return z < 0.0 ? z * z : 0.0; }) /
         static_cast<double>(shocks.size());
}

GarchRecursion held_stationary(GarchRecursion recursion, Span shocks) {
  const double persistence =
      recursion.alpha + recursion.gamma * fall_share(shocks) + recursion.beta;
  if (persistence > kMostPersistence) {
    const double factor = kMostPersistence / persistence;
    recursion.alpha *= factor;
    recursion.gamma *= factor;
    recursion.beta *= factor;
  }
  return recursion;
}

Matrix forecast_paths(const GarchRecursion& recursion, double fall,
                      Span forecast, MatrixView shocks) {
  const double persistence =
      recursion.alpha + recursion.gamma * fall + recursion.beta;
  Matrix paths(shocks);
  for (Index j = 0; j < paths.cols(); ++j) {
    // The variance over its forecast, whose mean stays at one.
    double ratio = 1.0;
    for (Index k = 0; k < paths.rows(); ++k) {
      const double z = shocks(k, j);
      paths(k, j) = z * std::sqrt(ratio * forecast[k]);
      if (k + 1 == paths.rows() || !(persistence > 0.0)) continue;
      const double carried =
          std::min(persistence * forecast[k] / forecast[k + 1], 1.0);
      const double growth =
          recursion.news(z) - recursion.omega + recursion.beta;
      ratio = 1.0 - carried + carried * ratio * growth / persistence;
    }
  }
  return paths;
}

}  // namespace npvol
