#include "core/smooth/product.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/smooth/positive.h"

namespace npvol {
namespace {

// Adds one coordinate to the squared distances, which are capped so that an
// absurd bandwidth cannot overflow them.
NPVOL_CLONES void add_coordinate(Span x, double at, double h, bool euclidean,
                                 double* distance) {
  const double inverse = std::min(1.0 / h, 1e300);
  const Pack cap = Pack{} + 1e300;
  for (Index i = 0; i < x.size(); i += kLanes) {
    Pack u = {};
    Pack sum = {};
    load(u, x.begin() + i, x.size() - i, at);
    load(sum, distance + i, x.size() - i, 0.0);
    u = (u - at) * inverse;
    u *= u;
    u = u < cap ? u : cap;
    sum = euclidean ? sum + u : (u > sum ? u : sum);
    store(distance + i, sum, x.size() - i);
  }
}

// The weights at one point.
class Window {
 public:
  Window(MatrixView x, Span h, const SmoothOptions& options)
      : x_(x),
        h_(h),
        options_(options),
        weight_(x.rows()),
        smallest_(std::clamp<Index>(
            options.min_points, 1,
            std::max<Index>(x.rows() - (options.leave_one_out ? 1 : 0), 1))) {}

  void centre_on(MatrixView at, Index point) {
    const bool gaussian = options_.kernel == Kernel::kGaussian;
    std::fill(weight_.begin(), weight_.end(), 0.0);
    for (Index j = 0; j < x_.cols(); ++j) {
      add_coordinate(x_.col(j), at(point, j), h_[j], gaussian, weight_.data());
    }
    if (options_.leave_one_out) weight_[point] = kInf;
    const double least = find_neighbours();
    stretch_ = options_.min_points > 0 ? std::max(1.0, smallest_.front()) : 1.0;
    scale_ = 1.0;
    if (gaussian) {
      // Weights relative to the nearest, which cannot all underflow.
      const double factor = -0.5 / stretch_;
      for (double& w : weight_) w = (w - least) * factor;
      exp_in_place(weight_.data(), length(weight_));
      scale_ = std::exp(least * factor);
    } else if (options_.min_points > 0 &&
               least > stretch_ * (1.0 - 2.0 * kRim)) {
      for (double& w : weight_)
        w = w <= stretch_ * (1.0 + 2.0 * kRim) ? 1.0 : 0.0;
    } else {
      weigh_compact(at, point);
    }
  }

  const Vec& weight() const { return weight_; }
  Index nearest() const { return nearest_; }
  double scale() const { return scale_; }
  bool widened() const { return stretch_ > 1.0; }

 private:
  // Keeps the smallest distances in a heap, and returns the least of them.
  double find_neighbours() {
    std::fill(smallest_.begin(), smallest_.end(), kInf);
    double least = kInf;
    double bar = kInf;
    for (Index i = 0; i < length(weight_); ++i) {
      if (weight_[i] >= bar) continue;
      std::pop_heap(smallest_.begin(), smallest_.end());
      smallest_.back() = weight_[i];
      std::push_heap(smallest_.begin(), smallest_.end());
      bar = smallest_.front();
      if (weight_[i] < least) {
        least = weight_[i];
        nearest_ = i;
      }
    }
    return least;
  }

  void weigh_compact(MatrixView at, Index point) {
    const double widening = std::sqrt(stretch_);
    for (Index i = 0; i < length(weight_); ++i) {
      double w = weight_[i] < stretch_ ? 1.0 : 0.0;
      for (Index j = 0; j < x_.cols() && w > 0.0; ++j) {
        w *= kernel_weight(options_.kernel,
                           (x_(i, j) - at(point, j)) / (h_[j] * widening));
      }
      weight_[i] = w;
    }
  }

  MatrixView x_;
  Span h_;
  SmoothOptions options_;
  Vec weight_;
  Vec smallest_;
  Index nearest_ = 0;
  double stretch_ = 1.0;  // The square of the widening.
  double scale_ = 1.0;
};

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

// A covariate that equals the point's own throughout the window has no say.
std::vector<Index> varying_columns(MatrixView x, const Window& window,
                                   MatrixView at, Index point) {
  std::vector<Index> used;
  for (Index j = 0; j < x.cols(); ++j) {
    Index i = 0;
    while (i < x.rows() &&
           (window.weight()[i] == 0.0 || x(i, j) == at(point, j)))
      ++i;
    if (i < x.rows()) used.push_back(j);
  }
  return used;
}

// The rows that have any weight, which are listed in `rows`.
Neighbourhood gather(MatrixView x, Span y, Span h, const Window& window,
                     MatrixView at, Index point, std::vector<Index>& rows) {
  Neighbourhood near;
  rows.clear();
  for (Index i = 0; i < x.rows(); ++i) {
    if (window.weight()[i] == 0.0) continue;
    rows.push_back(i);
    near.kernel.push_back(window.weight()[i]);
    near.sum.push_back(y[i]);
  }
  near.count.assign(rows.size(), 1.0);
  const std::vector<Index> used = varying_columns(x, window, at, point);
  near.dimension = length(used);
  for (const Index j : used) {
    for (const Index i : rows)
      near.u.push_back((x(i, j) - at(point, j)) / h[j]);
  }
  return near;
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
double plane_value(MatrixView x, Span y, const Window& window, MatrixView at,
                   Index point) {
  const Index anchor = window.nearest();
  const std::vector<Index> used = varying_columns(x, window, at, point);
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
    Window window(x, h, options);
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
      if (options.method == Method::kExponential) {
        const ExponentialFit fit =
            fit_exponential(gather(x, y, h, window, at, point, rows));
        out.estimate[point] = fit.value;
        status = fit.status;
      } else if (options.method == Method::kTilted) {
        Neighbourhood near = gather(x, y, h, window, at, point, rows);
        double lambda = 0.0;
        status = tilt(near, lambda);
        weighted_sums(near.kernel, near.sum, mass, sum);
        out.estimate[point] = sum / mass;
      } else {
        out.estimate[point] = options.linear()
                                  ? plane_value(x, y, window, at, point)
                                  : sum / mass;
      }
      out.status[point] =
          status == Status::kOk && window.widened() ? Status::kWidened : status;
      if (std::isnan(out.estimate[point]))
        out.status[point] = Status::kSingular;
    }
  });
  return out;
}

Vec smoother_weights(MatrixView x, Span y, MatrixView at, Span h,
                     const SmoothOptions& options) {
  Window window(x, h, options);
  window.centre_on(at, 0);
  std::vector<Index> rows;
  Neighbourhood near = gather(x, y, h, window, at, 0, rows);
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
  if (options.linear() || options.method == Method::kExponential)
    level_weights(near);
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
