#include "core/smooth/smooth.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"
#include "core/smooth/positive_one.h"
#include "core/smooth/product.h"
#include "core/smooth/univariate.h"

namespace npvol {
namespace {

// For fewer points than this, a pass over the data each is cheaper than a sort.
constexpr Index kFewPoints = 8;
constexpr double kLogRange = 3.4011973816621555;  // log(30)
constexpr Index kGridPoints = 17;

// A point that a bandwidth leaves undefined is scored at its nearest
// neighbours' mean, or one outlier would rule out every bandwidth smaller than
// its gap.
SmoothOptions fallback_of(SmoothOptions options) {
  options.method = Method::kConstant;
  options.min_points = std::max<Index>(options.min_points, 1);
  return options;
}

template <typename Fallback>
double score_fit(Criterion criterion, Span target, Vec& estimate,
                 const Fallback& fallback) {
  if (std::any_of(estimate.begin(), estimate.end(),
                  [](double v) { return std::isnan(v); })) {
    const Vec other = fallback();
    for (Index i = 0; i < target.size(); ++i) {
      if (std::isnan(estimate[i])) estimate[i] = other[i];
    }
  }
  if (criterion == Criterion::kQuasiLikelihood)
    return quasi_likelihood_loss(target, estimate);
  double sum = 0.0;
  double used = 0.0;
  for (Index i = 0; i < target.size(); ++i) {
    if (std::isnan(target[i])) continue;
    sum += (target[i] - estimate[i]) * (target[i] - estimate[i]);
    ++used;
  }
  return sum / used;
}

BandwidthChoice search_one(Span x, Span y, Span target, double pilot,
                           Criterion criterion, const SmoothOptions& options,
                           const Runtime& runtime) {
  const UnivariateSmoother smoother(x, y, x, options);
  std::optional<UnivariateSmoother> fallback;
  const Vec sorted_target = smoother.targets().gather(target);
  Smooth fit(x.size());
  const Search search = minimise(
      [&](double step) {
        smoother.run_sorted(pilot * std::exp(step), runtime, fit);
        return score_fit(criterion, sorted_target, fit.estimate, [&] {
          if (!fallback) fallback.emplace(x, y, x, fallback_of(options));
          Smooth other(x.size());
          fallback->run_sorted(pilot * std::exp(step), runtime, other);
          return other.estimate;
        });
      },
      -kLogRange, kLogRange, kGridPoints, 1e-4);
  return {{pilot * std::exp(search.best.at)},
          {search.edge},
          search.best.value,
          search.grid};
}

BandwidthChoice search_several(MatrixView x, Span y, Span target, Span pilot,
                               Criterion criterion,
                               const SmoothOptions& options,
                               const Runtime& runtime) {
  constexpr double kTolerance = 0.01;
  constexpr int kMostRounds = 4;
  const Index d = x.cols();
  Vec steps(d);
  Vec h(d);
  const auto score = [&] {
    for (Index j = 0; j < d; ++j) h[j] = pilot[j] * std::exp(steps[j]);
    Vec estimate = product_smooth(x, y, x, h, options, runtime).estimate;
    return score_fit(criterion, target, estimate, [&] {
      return product_smooth(x, y, x, h, fallback_of(options), runtime).estimate;
    });
  };
  const Search shared = minimise(
      [&](double step) {
        steps.assign(d, step);
        return score();
      },
      -kLogRange, kLogRange, 9, 0.1);
  steps.assign(d, shared.best.at);

  double best = shared.best.value;
  for (int round = 0; round < kMostRounds && std::isfinite(best); ++round) {
    const double before = best;
    for (Index j = 0; j < d; ++j) {
      const double kept = steps[j];
      const double width = round == 0 ? 2.0 * kLogRange : 0.5;
      const Search single = minimise(
          [&](double step) {
            steps[j] = step;
            return score();
          },
          std::max(-kLogRange, kept - width), std::min(kLogRange, kept + width),
          round == 0 ? 9 : 3, kTolerance);
      steps[j] = single.best.value < best ? single.best.at : kept;
      best = std::min(best, single.best.value);
    }
    if (before - best < 1e-4) break;
  }

  BandwidthChoice choice = {Vec(d), std::vector<int>(d, 0), best, shared.grid};
  for (Index j = 0; j < d; ++j) {
    choice.h[j] = pilot[j] * std::exp(steps[j]);
    if (kLogRange - std::abs(steps[j]) < 3.0 * kTolerance) {
      choice.edge[j] = steps[j] < 0.0 ? -1 : 1;
    }
  }
  return choice;
}

}  // namespace

Smooth smooth(MatrixView x, Span y, MatrixView at, Span h,
              const SmoothOptions& options, const Runtime& runtime) {
  if (x.cols() > 1 || (at.rows() < kFewPoints && !options.linear()))
    return product_smooth(x, y, at, h, options, runtime);
  if (options.method == Method::kExponential ||
      options.method == Method::kTilted) {
    return positive_smooth(x.col(0), y, at.col(0), h[0], options, runtime);
  }
  return UnivariateSmoother(x.col(0), y, at.col(0), options).run(h[0], runtime);
}

Smooth smooth_mean(Smoother smoother, MatrixView x, Span y, MatrixView at,
                   const Runtime& runtime) {
  smoother.options.method = Method::kLinear;
  Smooth out = smoother(x, y, at, runtime);
  std::vector<Index> lineless;
  for (Index i = 0; i < at.rows(); ++i) {
    if (out.status[i] == Status::kSingular) lineless.push_back(i);
  }
  if (lineless.empty()) return out;
  Matrix points(length(lineless), at.cols());
  for (Index j = 0; j < at.cols(); ++j) {
    for (Index i = 0; i < points.rows(); ++i) points(i, j) = at(lineless[i], j);
  }
  smoother.options.method = Method::kConstant;
  const Vec levels = smoother(x, y, points, runtime).estimate;
  for (Index i = 0; i < points.rows(); ++i)
    out.estimate[lineless[i]] = levels[i];
  return out;
}

BandwidthChoice choose_bandwidth(MatrixView x, Span y, Span target, Span pilot,
                                 Criterion criterion, SmoothOptions options,
                                 const Runtime& runtime) {
  options.leave_one_out = true;
  return x.cols() == 1
             ? search_one(x.col(0), y, target, pilot[0], criterion, options,
                          runtime)
             : search_several(x, y, target, pilot, criterion, options, runtime);
}

}  // namespace npvol
