#include "core/smooth/product.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/smooth/kernel_window.h"
#include "core/smooth/thin.h"

namespace npvol {
namespace {

NPVOL_CLONES void weighted_sums(Span weight, Span y, double& mass,
                                double& sum) {
  Pack masses = {};
  Pack sums = {};
  for (Index i = 0; i < y.size(); i += kLanes) {
    Pack w = {};
    Pack value = {};
    load(w, weight.begin() + i, y.size() - i, 0.0);
    load(value, y.begin() + i, y.size() - i, 0.0);
    masses += w;
    sums += w * value;
  }
  mass = total(masses);
  sum = total(sums);
}

// Multiplies the weights by those that make a local plane of a weighted mean.
void level_weights(Neighbourhood& near) {
  const Index d = near.dimension;
  RowwiseQr qr(d + 1);
  Vec row(d + 2);
  for (Index i = 0; i < near.size(); ++i) {
    row[0] = 1.0;
    for (Index j = 0; j < d; ++j) row[j + 1] = near.offsets()(i, j);
    qr.add(row, near.kernel[i]);
  }
  const Matrix inverse =
      qr.solve() ? qr.inverse_gram() : Matrix(d + 1, d + 1, kNaN);
  const Vec slope = multiply(near.offsets(), inverse.col(0).slice(1, d));
  for (Index i = 0; i < near.size(); ++i)
    near.kernel[i] *= inverse(0, 0) + slope[i];
}

// The local plane is fitted about the nearest observation, whose weight is the
// largest. NaN if the weighted observations do not determine it.
double plane_value(MatrixView x, Span y, const KernelWindow& window,
                   MatrixView at, Index point) {
  const Index anchor = window.nearest();
  const std::vector<Index> used = window.varying_columns();
  const Index d = length(used);
  RowwiseQr qr(d + 1);
  Vec row(d + 2);
  for (Index i = 0; i < x.rows(); ++i) {
    if (window.weight()[i] == 0.0) continue;
    row[0] = 1.0;
    for (Index j = 0; j < d; ++j)
      row[j + 1] = x(i, used[j]) - x(anchor, used[j]);
    row[d + 1] = y[i] - y[anchor];
    qr.add(row, window.weight()[i]);
  }
  const std::optional<Vec> plane = qr.solve();
  if (!plane) return kNaN;
  double value = y[anchor] + (*plane)[0];
  for (Index j = 0; j < d; ++j) {
    value += (*plane)[j + 1] * (at(point, used[j]) - x(anchor, used[j]));
  }
  return value;
}

}  // namespace

Smooth product_smooth(MatrixView x, Span y, MatrixView at, Span h,
                      const SmoothOptions& options, const Runtime& runtime) {
  constexpr Index kPairsPerTask = 200000;
  Smooth out(at.rows());
  const Index block = kPairsPerTask / std::max<Index>(x.rows(), 1);
  parallel_blocks(at.rows(), block, runtime, [&](Index first, Index last) {
    KernelWindow window(x, h, options);
    std::vector<Index> rows;
    for (Index point = first; point < last; ++point) {
      window.centre_on(at, point);
      double mass = 0.0;
      double sum = 0.0;
      weighted_sums(window.weight(), y, mass, sum);
      if (!(mass > 0.0)) {
        out.status[point] = Status::kEmpty;
        continue;
      }
      out.mass[point] = mass * window.scale();
      Status status = Status::kOk;
      const double level = sum / mass;
      if (options.logged()) {
        const Neighbourhood near = window.gather(y, rows);
        const ExponentialFit fit = options.method == Method::kExponential
                                       ? fit_exponential(near)
                                       : fit_log_linear(near);
        out.estimate[point] = fit.value;
        status = fit.status;
      } else if (options.method == Method::kTilted) {
        Neighbourhood near = window.gather(y, rows);
        double lambda = 0.0;
        status = tilt(near, lambda);
        weighted_sums(near.kernel, near.sum, mass, sum);
        out.estimate[point] = sum / mass;
      } else {
        out.estimate[point] =
            options.linear() ? plane_value(x, y, window, at, point) : level;
      }
      out.status[point] =
          status == Status::kOk && window.widened() ? Status::kWidened : status;
      if (std::isnan(out.estimate[point]))
        out.status[point] = Status::kSingular;
      if (options.holds())
        hold_slope(level, out.mass[point], options.min_points,
                   out.estimate[point], out.status[point]);
    }
  });
  return out;
}

Vec smoother_weights(MatrixView x, Span y, MatrixView at, Span h,
                     const SmoothOptions& options) {
  KernelWindow window(x, h, options);
  window.centre_on(at, 0);
  std::vector<Index> rows;
  Neighbourhood near = window.gather(y, rows);
  Vec weights(x.rows(), rows.empty() ? kNaN : 0.0);
  if (rows.empty()) return weights;
  double lambda = 0.0;
  if (options.method == Method::kTilted) tilt(near, lambda);
  Vec curve(near.size(), 1.0);
  double level = 1.0;
  if (options.method == Method::kExponential) {
    const ExponentialFit fit = fit_exponential(near);
    curve = fit.curve;
    level = fit.value;
    for (Index i = 0; i < near.size(); ++i)
      near.kernel[i] *= curve[i] * curve[i];
  }
  if (options.linear() || options.logged()) level_weights(near);
  // To first order, the weights reproduce the local curve exactly.
  double mass = 0.0;
  for (const double weight : near.kernel) mass += weight;
  double estimate = 0.0;
  for (Index i = 0; i < near.size(); ++i) {
    weights[rows[i]] = curve[i] > 0.0 ? near.kernel[i] / mass / curve[i] : 0.0;
    estimate += weights[rows[i]] * near.sum[i];
  }
  if (options.method == Method::kExponential && estimate > 0.0) {
    for (double& weight : weights) weight *= level / estimate;
  }
  return weights;
}

}  // namespace npvol
