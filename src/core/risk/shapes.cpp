#include "core/risk/shapes.h"

#include <algorithm>
#include <cmath>

#include "core/base/random.h"
#include "core/base/simd.h"
#include "core/base/stats.h"
#include "core/risk/shocks.h"

namespace npvol {
namespace {

constexpr std::uint64_t kSeed = 1996;
// The standard deviation of the log of the true scale about its forecast.
constexpr double kScaleError = 0.15;
// A sample has a shape of its own from so many returns on. From the second
// number on, it takes nothing from a learnt shape.
constexpr Index kFewestReturns = 60;
constexpr Index kOwnReturns = 960;

// Each path's scale beyond its first step, with a mean square of one.
Vec scale_errors(Index paths) {
  Random random(kSeed, 0);
  Vec errors(paths);
  for (double& error : errors) error = std::exp(kScaleError * random.normal());
  const double spread = std::sqrt(mean_square(errors));
  return times(std::move(errors), 1.0 / spread);
}

// Adds each path's error, times any scale, to what is `kept` of its value, and
// finds its next variance. The signs are random, so no step may branch on one.
NPVOL_CLONES void advance(const GarchRecursion& recursion, Span errors,
                          Span scales, double kept, double* values,
                          double* variances) {
  for (Index i = 0; i < errors.size(); i += kLanes) {
    const Index left = errors.size() - i;
    Pack e = {};
    Pack scale = Pack{} + 1.0;
    Pack value = {};
    Pack variance = {};
    load(e, errors.begin() + i, left, 0.0);
    if (!scales.empty()) load(scale, scales.begin() + i, left, 0.0);
    load(value, values + i, left, 0.0);
    load(variance, variances + i, left, 0.0);
    const Pack fall = e > 0.0 ? Pack{} : e;
    value = kept * value + e * scale;
    variance = recursion.omega + recursion.alpha * e * e +
               recursion.gamma * fall * fall + recursion.beta * variance;
    store(values + i, value, left);
    store(variances + i, variance, left);
  }
}

// What drives the paths of one sample. Without shocks there are no paths.
struct Driver {
  Driver(Span returns, const ShapePlan& plan) {
    if (returns.size() >= kFewestReturns) {
      const ReturnModel model(returns);
      recursion = model.recursion;
      median_variance = model.median_variance;
      drift = model.drift;
      if (!model.residuals.empty())
        shocks = smooth_shocks(model.residuals, plan.paths);
    }
    if (!plan.learnt_residuals.empty() &&
        (shocks.empty() || returns.size() < kOwnReturns))
      mix_in_learnt(plan, returns.size());
  }

  // The sample's own share grows evenly, from nothing at the fewest returns.
  void mix_in_learnt(const ShapePlan& plan, Index count) {
    const double own = shocks.empty()
                           ? 0.0
                           : static_cast<double>(count - kFewestReturns) /
                                 (kOwnReturns - kFewestReturns);
    const auto mix = [own](double& value, double learnt) {
      value = own * value + (1.0 - own) * learnt;
    };
    const Vec learnt = smooth_shocks(plan.learnt_residuals, plan.paths);
    shocks.resize(plan.paths);
    for (Index i = 0; i < plan.paths; ++i) mix(shocks[i], learnt[i]);
    const double spread = std::sqrt(mean_square(shocks));
    shocks = times(std::move(shocks), 1.0 / spread);
    mix(recursion.omega, plan.learnt_recursion.omega);
    mix(recursion.alpha, plan.learnt_recursion.alpha);
    mix(recursion.gamma, plan.learnt_recursion.gamma);
    mix(recursion.beta, plan.learnt_recursion.beta);
    mix(median_variance, 1.0);
  }

  Vec shocks;
  GarchRecursion recursion;
  double median_variance = 1.0;
  double drift = 0.0;
};

class Paths {
 public:
  Paths(const Driver& model, Span scales, Index stream)
      : shocks_(model.shocks),
        recursion_(held_stationary(model.recursion, shocks_)),
        persistence_(recursion_.alpha + recursion_.beta +
                     recursion_.gamma * fall_share(shocks_)),
        scales_(scales),
        random_(kSeed, stream),
        next_(scales.size(), model.median_variance),
        values_(scales.size(), 0.0),
        errors_(scales.size()),
        expected_(model.median_variance) {}

  void step(bool summed) {
    const Index count = length(values_);
    const bool first = variance_ == 0.0;
    const double kept = summed ? 1.0 : 0.0;
    // The first step takes each shock once, and so has no sampling error.
    Random random = random_;
    for (Index i = 0; i < count; ++i)
      errors_[i] =
          std::sqrt(next_[i]) * shocks_[first ? i : random.below(count)];
    random_ = random;
    advance(recursion_, errors_, first ? Span() : scales_, kept, values_.data(),
            next_.data());
    variance_ = kept * variance_ + expected_;
    expected_ = recursion_.omega + persistence_ * expected_;
  }

  Vec standardised() const {
    return times(values_, 1.0 / std::sqrt(variance_));
  }

 private:
  Vec shocks_;
  GarchRecursion recursion_;
  double persistence_;
  Span scales_;
  Random random_;
  Vec next_;
  Vec values_;
  Vec errors_;             // Room for one step.
  double expected_;        // The mean of next_.
  double variance_ = 0.0;  // That of values_.
};

void record_tails(Vec values, const ShapePlan& plan, Index place, Index column,
                  Shapes& out) {
  auto end = values.end();
  for (Index s = 0; s < length(plan.shares); ++s) {
    const auto beyond = static_cast<Index>(
        std::lround(plan.shares[s] * static_cast<double>(plan.paths)));
    const auto edge = values.begin() + beyond;
    std::nth_element(values.begin(), edge, end);
    end = edge + 1;
    const Index row = place + s * length(plan.horizons);
    out.quantile(row, column) =
        0.5 * (*edge + *std::max_element(values.begin(), edge));
    out.mean(row, column) = mean(Span(values).slice(0, beyond));
  }
}

}  // namespace

Shapes tail_shapes(Span returns, const std::vector<Index>& counts,
                   const ShapePlan& plan, const Runtime& runtime) {
  const Index rows = length(plan.horizons) * length(plan.shares);
  Shapes out = {Matrix(rows, length(counts), kNaN),
                Matrix(rows, length(counts), kNaN), Vec(counts.size(), 0.0)};
  const Vec scales = scale_errors(plan.paths);
  parallel_for(length(counts), runtime, [&](Index column) {
    const Driver model(returns.slice(0, counts[column]), plan);
    if (model.shocks.empty()) return;
    out.drift[column] = model.drift;
    Paths paths(model, scales, counts[column]);
    Index done = 0;
    for (Index place = 0; place < length(plan.horizons); ++place) {
      for (; done < plan.horizons[place]; ++done) paths.step(plan.summed);
      Vec values = paths.standardised();
      if (std::isfinite(mean(values)))
        record_tails(std::move(values), plan, place, column, out);
    }
  });
  return out;
}

}  // namespace npvol
