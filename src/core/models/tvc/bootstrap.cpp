#include "core/models/tvc/bootstrap.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/base/random.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {
namespace {

double draw_multiplier(Multiplier kind, Random& random) {
  if (kind == Multiplier::kNormal) return random.normal();
  if (kind == Multiplier::kRademacher)
    return random.uniform() < 0.5 ? -1.0 : 1.0;
  return random.uniform() < 0.7236067977499790 ? -0.6180339887498949
                                               : 1.6180339887498949;
}

// Calls use(draw, x, y) on each series drawn about `truth`, with the centred
// residuals of `fit` as errors. Returns the number of explosive paths.
Index for_each_draw(const Har& har, const Matrix& x, const Matrix& fit,
                    const Matrix& truth, const WildOptions& wild,
                    const Runtime& runtime,
                    const std::function<void(Index, MatrixView, Span)>& use) {
  constexpr int kMostTries = 20;
  const Vec residuals = difference(har.response(), fitted_values(x, fit));
  const double centre = mean(residuals);
  const Vec level = fitted_values(x, truth);
  const auto ends = std::minmax_element(har.z.begin(), har.z.end());
  const double room = 10.0 * (*ends.second - *ends.first);
  const auto tame = [&](double value) {
    return value > *ends.first - room && value < *ends.second + room;
  };
  std::atomic<Index> explosive{0};
  parallel_for(wild.bootstrap.draws, runtime, [&](Index draw) {
    Random random(wild.bootstrap.seed, draw);
    Vec errors(residuals.size());
    for (int tries = 0; tries < kMostTries; ++tries) {
      for (Index t = 0; t < length(errors); ++t) {
        errors[t] =
            (residuals[t] - centre) * draw_multiplier(wild.multiplier, random);
      }
      if (!wild.bootstrap.recursive) {
        for (Index t = 0; t < length(errors); ++t) errors[t] += level[t];
        return use(draw, x, errors);
      }
      const Vec path = har.rebuild(truth, errors);
      const Har drawn = {har.periods, path, har.x};
      if (std::all_of(path.begin(), path.end(), tame))
        return use(draw, drawn.design(), drawn.response());
      ++explosive;
    }
  });
  return explosive;
}

struct Contest {
  Matrix null;
  Matrix alternative;
  double statistic = kNaN;
};

Contest fit_both(MatrixView x, Span y, const TvcOptions& options,
                 const Powers& powers) {
  Contest contest;
  contest.alternative = tvc_sweep(x, y, options, {}).coefficients;
  const Vec smooth = fitted_values(x, contest.alternative);
  if (powers.empty()) {
    contest.null = Matrix(
        MatrixView(least_squares(x, y).coefficients.data(), 1, x.cols()));
  } else {
    const auto fit =
        PolynomialDesign(x, smooth, highest_power(powers)).fit(powers);
    if (!fit) return contest;
    contest.null = evaluate_legendre(fit->legendre, row_times(x.rows()));
  }
  contest.statistic =
      mean_square(difference(y, fitted_values(x, contest.null))) /
          mean_square(difference(y, smooth)) -
      1.0;
  return contest;
}

double subsample_statistic(MatrixView x, Span y,
                           const std::vector<Index>& starts) {
  const auto squares = [&](Index first, Index last) {
    const Index count = last - first;
    const Regression fit =
        least_squares(x.slice(first, count), y.slice(first, count));
    if (fit.status != Status::kOk) return kNaN;
    return mean_square(fit.residuals) * static_cast<double>(count);
  };
  double apart = squares(starts.back(), y.size());
  for (Index k = 0; k < length(starts); ++k)
    apart += squares(k == 0 ? 0 : starts[k - 1], starts[k]);
  return squares(0, y.size()) / apart - 1.0;
}

}  // namespace

CoefficientDraws bootstrap_coefficients(const Har& har,
                                        const TvcOptions& options, double pilot,
                                        const std::vector<Index>& rows,
                                        const WildOptions& wild,
                                        const Runtime& runtime) {
  const Matrix x = har.design();
  TvcOptions finer = options;
  finer.h = pilot;
  const Matrix fit = tvc_sweep(x, har.response(), finer, runtime).coefficients;
  const Index points = length(rows);
  CoefficientDraws out = {Deviations(points * x.cols(), wild.bootstrap.draws),
                          Vec(x.cols()), 0};
  for (Index j = 0; j < x.cols(); ++j)
    out.scale[j] = std::sqrt(mean_square(fit.col(j)));
  out.explosive = for_each_draw(
      har, x, fit, fit, wild, runtime,
      [&](Index draw, MatrixView design, Span y) {
        const Matrix refit = tvc_sweep(design, y, options, {}).coefficients;
        for (Index j = 0; j < x.cols(); ++j) {
          const double unit = 1.0 / out.scale[j];
          for (Index i = 0; i < points; ++i) {
            out.deviations.set(j * points + i, draw,
                               (refit(rows[i], j) - fit(rows[i], j)) * unit);
          }
        }
      });
  return out;
}

ConstancyTest test_constancy(const Har& har, const TvcOptions& options,
                             std::optional<TvcRule> rule, const Powers& powers,
                             const WildOptions& wild, const Runtime& runtime) {
  const Matrix x = har.design();
  const Contest observed = fit_both(x, har.response(), options, powers);
  ConstancyTest test = {observed.statistic, Vec(wild.bootstrap.draws, kNaN), 0};
  if (std::isnan(test.statistic)) return test;
  test.explosive = for_each_draw(
      har, x, observed.alternative, observed.null, wild, runtime,
      [&](Index draw, MatrixView design, Span y) {
        TvcOptions own = options;
        if (rule)
          own.h = std::exp(
              choose_tvc_bandwidth(design, y, har.lags(), options, *rule, {})
                  .best.at);
        test.draws[draw] = fit_both(design, y, own, powers).statistic;
      });
  return test;
}

ConstancyTest test_subsamples(const Har& har, const std::vector<Index>& starts,
                              const WildOptions& wild, const Runtime& runtime) {
  const Matrix x = har.design();
  ConstancyTest test = {subsample_statistic(x, har.response(), starts),
                        Vec(wild.bootstrap.draws, kNaN), 0};
  if (std::isnan(test.statistic)) return test;
  const Vec coefficients = least_squares(x, har.response()).coefficients;
  const Matrix null(as_row(coefficients));
  test.explosive = for_each_draw(har, x, null, null, wild, runtime,
                                 [&](Index draw, MatrixView design, Span y) {
                                   test.draws[draw] =
                                       subsample_statistic(design, y, starts);
                                 });
  return test;
}

}  // namespace npvol
