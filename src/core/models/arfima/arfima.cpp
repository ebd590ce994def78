#include "core/models/arfima/arfima.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {
namespace {

// The inner product of (1 - ar B) a with (1 - ar B) b, as a quadratic in ar.
struct Product {
  Product(Span a, Span b)
      : plain(dot(a, b)),
        cross(dot(a.from(1), b) + dot(b.from(1), a)),
        square(dot(a.slice(0, a.size() - 1), b)) {}
  double operator()(double ar) const {
    return plain - ar * cross + ar * ar * square;
  }
  double plain;
  double cross;
  double square;
};

}  // namespace

Vec fractional_weights(Index count, double d) {
  Vec weights(count, 1.0);
  for (Index j = 1; j < count; ++j)
    weights[j] = weights[j - 1] * (1.0 - (1.0 + d) / static_cast<double>(j));
  return weights;
}

Vec fractional_difference(Span z, double d) {
  return Convolver(z).filter(fractional_weights(z.size(), d));
}

Vec Arfima::residuals(Span z) const {
  Vec e = fractional_difference(less(z, mean), d);
  for (Index t = length(e) - 1; t > 0; --t) e[t] -= ar * e[t - 1];
  return e;
}

Vec Arfima::integrate(Span errors) const {
  Vec w(errors.begin(), errors.end());
  for (Index t = 1; t < length(w); ++t) w[t] += ar * w[t - 1];
  return less(fractional_difference(w, -d), -mean);
}

Matrix Arfima::jacobian(Span z, bool with_ar) const {
  const Index n = z.size();
  const Vec by_mean = Arfima{1.0, d, ar}.residuals(Vec(n, 0.0));
  // The derivative in d applies log(1 - B) to the residuals.
  Vec logarithm(n, 0.0);
  for (Index j = 1; j < n; ++j) logarithm[j] = -1.0 / static_cast<double>(j);
  const Vec by_d = Convolver(residuals(z)).filter(logarithm);
  const Vec w = Arfima{mean, d, 0.0}.residuals(z);
  Matrix out(n, with_ar ? 3 : 2);
  for (Index t = 0; t < n; ++t) {
    out(t, 0) = by_mean[t];
    out(t, 1) = by_d[t];
    if (with_ar && t > 0) out(t, 2) = -w[t - 1];
  }
  return out;
}

// With ar there are two dips, since a root near one can stand in for a unit of
// d.
MinimumTracker arfima_search(bool with_ar) {
  return {-0.5, 1.5, with_ar ? 15 : 6};
}

// Given d, the mean has a closed form and ar needs only a few sums.
ArfimaFit fit_arfima(Span z, bool with_ar, MinimumTracker& search,
                     Convolver& series, const Runtime& runtime) {
  const double centre = mean(z);
  const Vec centred = less(z, centre);
  const double size = mean_square(centred) * static_cast<double>(z.size());
  series.take(centred);
  Arfima model;
  const Objective loss = [&](double d) {
    runtime.poll();
    Vec ones = fractional_weights(z.size(), d);
    const Vec data = series.filter(ones);
    std::partial_sum(ones.begin(), ones.end(), ones.begin());
    const std::array<Product, 3> sums = {
        Product(data, data), Product(data, ones), Product(ones, ones)};
    const Objective given_ar = [&](double ar) {
      return (sums[0](ar) - sums[1](ar) * sums[1](ar) / sums[2](ar)) / size;
    };
    const double ar =
        with_ar ? minimise(given_ar, -0.999, 0.999, 21, 1e-8).best.at : 0.0;
    model = {centre + sums[1](ar) / sums[2](ar), d, ar};
    return given_ar(ar);
  };
  const Search found = search.search(loss);
  const double variance = loss(found.best.at) * mean_square(centred);
  return {model, variance,
          found.edge != 0 || std::abs(model.ar) > 0.999 - 1e-7};
}

}  // namespace npvol
