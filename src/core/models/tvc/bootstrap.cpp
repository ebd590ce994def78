#include "core/models/tvc/bootstrap.h"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "core/base/linalg.h"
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

TvcOptions chosen_again(TvcOptions options, std::optional<TvcRule> rule,
                        MatrixView x, Span y, Index lags) {
  if (rule) {
    options.h =
        std::exp(choose_tvc_bandwidth(x, y, lags, options, *rule, {}).best.at);
  }
  return options;
}

struct Wandering {
  Matrix coefficients;
  double centre = kNaN;
  double statistic = kNaN;
};

Wandering measure_wandering(MatrixView x, Span y, TvcOptions options,
                            Index term) {
  options.standard_errors = true;
  TvcFit fit = tvc_sweep(x, y, options, {});
  const Span path = fit.coefficients.col(term);
  const Span variances = fit.unit_variance.col(term);
  double mass = 0.0;
  double centre = 0.0;
  for (Index t = 0; t < x.rows(); ++t) {
    mass += 1.0 / variances[t];
    centre += path[t] / variances[t];
  }
  centre /= mass;
  double distance = 0.0;
  for (Index t = 0; t < x.rows(); ++t)
    distance += (path[t] - centre) * (path[t] - centre) / variances[t];
  const Vec errors = difference(y, fitted_values(x, fit.coefficients));
  return {std::move(fit.coefficients), centre,
          distance / (mean_square(errors) * static_cast<double>(x.rows()))};
}

// The other coefficients when one is held at `value`, straight between fits
// that are a twentieth of a bandwidth apart.
Matrix fit_others(MatrixView x, Span y, const TvcOptions& options, Index term,
                  double value, const Runtime& runtime) {
  const Index n = x.rows();
  Matrix others(n, x.cols() - 1);
  for (Index j = 0; j < others.cols(); ++j)
    std::copy_n(x.col(j < term ? j : j + 1).begin(), n, &others(0, j));
  Vec rest(y.begin(), y.end());
  add_multiple(x.col(term), -value, rest.data());
  const auto gaps = static_cast<Index>(std::min(
      std::ceil(20.0 / std::min(options.h, 1.0)), static_cast<double>(n - 1)));
  const double step = static_cast<double>(n - 1) / static_cast<double>(gaps);
  TvcFit grid(gaps + 1, others.cols(), false);
  parallel_for(gaps + 1, runtime, [&](Index k) {
    tvc_point(others, rest, options, step * static_cast<double>(k), k, grid);
  });
  Matrix out(n, x.cols(), value);
  for (Index t = 0; t < n; ++t) {
    const double place = static_cast<double>(t) / step;
    const Index k = std::min(static_cast<Index>(place), gaps - 1);
    const double share = place - static_cast<double>(k);
    for (Index j = 0; j < others.cols(); ++j) {
      out(t, j < term ? j : j + 1) = (1.0 - share) * grid.coefficients(k, j) +
                                     share * grid.coefficients(k + 1, j);
    }
  }
  return out;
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

Matrix pivot_spread(const Har& har, const TvcOptions& options, Span tau,
                    const WildOptions& wild, const Runtime& runtime) {
  const Matrix x = har.design();
  const Vec constant = least_squares(x, har.response()).coefficients;
  const Matrix truth(as_row(constant));
  Deviations statistics(tau.size() * x.cols(), wild.bootstrap.draws);
  for_each_draw(har, x, truth, truth, wild, runtime,
                [&](Index draw, MatrixView design, Span y) {
                  TvcFit fit(tau.size(), x.cols(), true);
                  for (Index i = 0; i < tau.size(); ++i) {
                    tvc_pivot(design, y, options,
                              tau[i] * static_cast<double>(x.rows()) - 1.0, i,
                              fit);
                    for (Index j = 0; j < x.cols(); ++j) {
                      statistics.set(j * tau.size() + i, draw,
                                     (fit.coefficients(i, j) - constant[j]) /
                                         std::sqrt(fit.unit_variance(i, j)));
                    }
                  }
                });
  const Vec spread = make_band(statistics, 1, 0.5, false, runtime).se;
  return Matrix(MatrixView(spread.data(), tau.size(), x.cols()));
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
        const TvcOptions again =
            chosen_again(options, rule, design, y, har.lags());
        test.draws[draw] = fit_both(design, y, again, powers).statistic;
      });
  return test;
}

ConstancyTest test_coefficient(const Har& har, const TvcOptions& options,
                               std::optional<TvcRule> rule, Index term,
                               const WildOptions& wild,
                               const Runtime& runtime) {
  const Matrix x = har.design();
  const Wandering observed =
      measure_wandering(x, har.response(), options, term);
  ConstancyTest test = {observed.statistic, Vec(wild.bootstrap.draws, kNaN), 0};
  if (std::isnan(test.statistic)) return test;
  const Matrix null =
      fit_others(x, har.response(), options, term, observed.centre, runtime);
  test.explosive = for_each_draw(
      har, x, observed.coefficients, null, wild, runtime,
      [&](Index draw, MatrixView design, Span y) {
        const TvcOptions again =
            chosen_again(options, rule, design, y, har.lags());
        test.draws[draw] = measure_wandering(design, y, again, term).statistic;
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
