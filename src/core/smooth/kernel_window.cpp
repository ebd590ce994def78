#include "core/smooth/kernel_window.h"

#include <algorithm>
#include <cmath>

#include "core/base/simd.h"
#include "core/base/stats.h"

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

}  // namespace

KernelWindow::KernelWindow(MatrixView x, Span h, const SmoothOptions& options)
    : x_(x),
      h_(h),
      options_(options),
      point_(x.cols()),
      weight_(x.rows()),
      smallest_(std::clamp<Index>(
          options.min_points, 1,
          std::max<Index>(x.rows() - (options.leave_one_out ? 1 : 0), 1))) {}

void KernelWindow::centre_on(MatrixView at, Index point) {
  const bool gaussian = options_.kernel == Kernel::kGaussian;
  std::fill(weight_.begin(), weight_.end(), 0.0);
  for (Index j = 0; j < x_.cols(); ++j) {
    point_[j] = at(point, j);
    add_coordinate(x_.col(j), point_[j], h_[j], gaussian, weight_.data());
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
  } else if (options_.min_points > 0 && least > stretch_ * (1.0 - 2.0 * kRim)) {
    for (double& w : weight_)
      w = w <= stretch_ * (1.0 + 2.0 * kRim) ? 1.0 : 0.0;
  } else {
    weigh_compact();
  }
}

// Keeps the smallest distances in a heap, and returns the least of them. Where
// enough are within the bandwidth, their sizes do not matter.
double KernelWindow::find_neighbours() {
  const double within =
      sum_of(weight_, [](double w) { return static_cast<double>(w <= 1.0); });
  if (within >= static_cast<double>(smallest_.size())) {
    const double least = least_of(weight_);
    nearest_ =
        std::find(weight_.begin(), weight_.end(), least) - weight_.begin();
    smallest_.front() = 1.0;
    return least;
  }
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

void KernelWindow::weigh_compact() {
  const double widening = std::sqrt(stretch_);
  for (Index i = 0; i < length(weight_); ++i) {
    double w = weight_[i] < stretch_ ? 1.0 : 0.0;
    for (Index j = 0; j < x_.cols() && w > 0.0; ++j) {
      w *= weight_within(options_.kernel,
                         (x_(i, j) - point_[j]) / (h_[j] * widening),
                         options_.min_points);
    }
    weight_[i] = w;
  }
}

std::vector<Index> KernelWindow::varying_columns() const {
  std::vector<Index> used;
  for (Index j = 0; j < x_.cols(); ++j) {
    Index i = 0;
    while (i < x_.rows() && (weight_[i] == 0.0 || x_(i, j) == point_[j])) ++i;
    if (i < x_.rows()) used.push_back(j);
  }
  return used;
}

Neighbourhood KernelWindow::gather(Span y, std::vector<Index>& rows) const {
  Neighbourhood near;
  rows.resize(x_.rows());
  Index count = 0;
  for (Index i = 0; i < x_.rows(); ++i) {
    rows[count] = i;
    count += weight_[i] != 0.0 ? 1 : 0;
  }
  rows.resize(count);
  near.kernel.resize(count);
  near.sum.resize(count);
  for (Index k = 0; k < count; ++k) {
    near.kernel[k] = weight_[rows[k]];
    near.sum[k] = y[rows[k]];
  }
  near.count.assign(count, 1.0);
  const std::vector<Index> used = varying_columns();
  near.dimension = length(used);
  near.u.resize(count * near.dimension);
  double* to = near.u.data();
  for (const Index j : used) {
    const double inverse = std::min(1.0 / h_[j], 1e300);
    const double centre = point_[j];
    const Span column = x_.col(j);
    for (const Index i : rows) *to++ = (column[i] - centre) * inverse;
  }
  return near;
}

}  // namespace npvol
