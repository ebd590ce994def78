#include "core/smooth/bandwidth.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/base/qlike.h"
#include "core/base/stats.h"
#include "core/smooth/univariate.h"

namespace npvol {
namespace {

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

// A fit that iterates at each point is searched more coarsely, and from a third
// of the pilot up: a slope needs more rows than a mean.
BandwidthChoice search_log_linear(MatrixView x, Span y, Span target, Span pilot,
                                  Criterion criterion,
                                  const SmoothOptions& options,
                                  const Runtime& runtime) {
  Vec h(x.cols());
  const auto widen = [&](double step) {
    for (Index j = 0; j < x.cols(); ++j) h[j] = pilot[j] * std::exp(step);
  };
  const Search search = minimise(
      [&](double step) {
        widen(step);
        Vec estimate = smooth(x, y, x, h, options, runtime).estimate;
        return score_fit(criterion, target, estimate, [&] {
          return smooth(x, y, x, h, fallback_of(options), runtime).estimate;
        });
      },
      -std::log(3.0), kLogRange, 9, 0.02);
  widen(search.best.at);
  return {h, std::vector<int>(x.cols(), search.edge), search.best.value,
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
  // The scans meet some points twice.
  std::map<Vec, double> seen;
  const auto score = [&] {
    const auto [place, fresh] = seen.try_emplace(steps);
    if (!fresh) return place->second;
    for (Index j = 0; j < d; ++j) h[j] = pilot[j] * std::exp(steps[j]);
    Vec estimate = smooth(x, y, x, h, options, runtime).estimate;
    return place->second = score_fit(criterion, target, estimate, [&] {
             return smooth(x, y, x, h, fallback_of(options), runtime).estimate;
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

BandwidthChoice choose_bandwidth(MatrixView x, Span y, Span target, Span pilot,
                                 Criterion criterion, SmoothOptions options,
                                 const Runtime& runtime) {
  options.leave_one_out = true;
  if (options.method == Method::kLogLinear)
    return search_log_linear(x, y, target, pilot, criterion, options, runtime);
  return x.cols() == 1
             ? search_one(x.col(0), y, target, pilot[0], criterion, options,
                          runtime)
             : search_several(x, y, target, pilot, criterion, options, runtime);
}

}  // namespace npvol
