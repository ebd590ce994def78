#include "core/models/tilted/variance.h"

#include <algorithm>
#include <cmath>

#include "core/base/stats.h"
#include "core/smooth/shape.h"

namespace npvol {
namespace {

constexpr Index kGridPoints = 201;

// Joins a curve on an even grid across the points where it has no value. It
// needs two that have one.
bool fill_gaps(Vec& values) {
  Index first = -1;
  Index last = -1;
  for (Index i = 0; i < length(values); ++i) {
    if (std::isnan(values[i])) continue;
    if (first < 0) first = i;
    for (Index k = last + 1; k < i; ++k) {
      const double share =
          static_cast<double>(k - last) / static_cast<double>(i - last);
      values[k] = last < 0 ? values[i]
                           : values[last] + share * (values[i] - values[last]);
    }
    last = i;
  }
  if (last == first) return false;
  std::fill(values.begin() + last, values.end(), values[last]);
  return true;
}

double mean_of_defined(Span values) {
  return sum_of(values, [](double v) { return std::isnan(v) ? 0.0 : v; }) /
         sum_of(values, [](double v) { return std::isnan(v) ? 0.0 : 1.0; });
}

}  // namespace

VarianceFunction::VarianceFunction(VarianceForm form, MatrixView x,
                                   Span squares, const Runtime& runtime,
                                   Backfit done)
    : form_(std::move(form)),
      x_(x),
      y_(squares),
      runtime_(runtime),
      additive_(std::move(done)) {
  if (form_.additive && additive_.residuals.empty()) backfit();
  if (form_.shape != CurveShape::kAny) impose_shape();
}

Smooth VarianceFunction::operator()(MatrixView at) const {
  Smooth out;
  if (form_.additive) {
    out = add_parts(at);
  } else {
    out = grid_.empty() ? form_.smoother(x_, y_, at, runtime_)
                        : read_grid(at.col(0));
  }
  for (Index i = 0; i < at.rows(); ++i) {
    if (out.estimate[i] <= 0.0) out.status[i] = Status::kNotPositive;
  }
  return out;
}

Smooth VarianceFunction::smooth_part(Index j, Span values,
                                     MatrixView at) const {
  return smooth(as_column(x_.col(j)), values, as_column(at.col(j)),
                Span(form_.smoother.h).slice(j, 1), form_.smoother.options,
                runtime_);
}

// Smooths each covariate's partial residuals in turn until the parts settle.
void VarianceFunction::backfit() {
  const Index n = x_.rows();
  auto& [partial, residuals, level, status] = additive_;
  level = mean(y_);
  residuals = less(y_, level);
  Matrix parts(n, x_.cols());
  status = Status::kNotConverged;
  for (int round = 0; round < 200 && status != Status::kOk; ++round) {
    double moved = 0.0;
    for (Index j = 0; j < x_.cols(); ++j) {
      for (Index i = 0; i < n; ++i) residuals[i] += parts(i, j);
      Vec part = smooth_part(j, residuals, x_).estimate;
      for (double& value : part) value = std::isnan(value) ? 0.0 : value;
      part = less(part, mean(part));
      for (Index i = 0; i < n; ++i) {
        moved = std::max(moved, std::abs(part[i] - parts(i, j)));
        parts(i, j) = part[i];
        residuals[i] -= part[i];
      }
    }
    if (moved < 1e-9 * level) status = Status::kOk;
  }
  partial = std::move(parts);
  for (Index j = 0; j < x_.cols(); ++j) {
    for (Index i = 0; i < n; ++i) partial(i, j) += residuals[i];
    level -= mean_of_defined(smooth_part(j, partial.col(j), x_).estimate);
  }
}

Smooth VarianceFunction::add_parts(MatrixView at) const {
  Smooth out(at.rows());
  out.estimate.assign(at.rows(), additive_.level);
  out.status.assign(at.rows(), additive_.status);
  for (Index j = 0; j < x_.cols(); ++j) {
    const Smooth part = smooth_part(j, additive_.partial.col(j), at);
    for (Index i = 0; i < at.rows(); ++i) {
      out.estimate[i] += part.estimate[i];
      if (out.status[i] == Status::kOk || std::isnan(part.estimate[i]))
        out.status[i] = part.status[i];
    }
  }
  const double floor = 0.01 * mean(y_);
  for (Index i = 0; i < at.rows(); ++i) {
    if (!(out.estimate[i] < floor)) continue;
    out.estimate[i] = floor;
    out.status[i] = Status::kFloored;
  }
  return out;
}

void VarianceFunction::impose_shape() {
  const Span x = x_.col(0);
  const auto [lowest, highest] = std::minmax_element(x.begin(), x.end());
  const double span = *highest - *lowest;
  grid_.assign(kGridPoints, *highest);
  for (Index i = 0; i + 1 < kGridPoints; ++i)
    grid_[i] = *lowest + static_cast<double>(i) * (span / (kGridPoints - 1));
  // At the very ends a tilted estimate would fall back on the local constant.
  Vec inside = grid_;
  if (form_.smoother.options.method == Method::kTilted) {
    inside.front() += 1e-6 * span;
    inside.back() -= 1e-6 * span;
  }
  Vec values = form_.smoother(x_, y_, as_column(inside), runtime_).estimate;
  if (!(span > 0.0) || !fill_gaps(values)) return;
  const Smoother counter = {form_.smoother.h, {form_.smoother.options.kernel}};
  const Vec weights =
      less(counter(x_, y_, as_column(grid_), runtime_).mass, -1e-9);
  const double sign = form_.shape == CurveShape::kDecreasing ? -1.0 : 1.0;
  for (double& value : values) value *= sign;
  values_ =
      (form_.shape == CurveShape::kConvex ? make_convex : make_increasing)(
          values, weights);
  for (double& value : values_) value *= sign;
}

// Beyond the data a monotone curve is flat, and a convex one straight.
Smooth VarianceFunction::read_grid(Span at) const {
  Smooth out(at.size());
  if (values_.empty()) {
    out.status.assign(at.size(), Status::kEmpty);
    return out;
  }
  const double least = *std::min_element(values_.begin(), values_.end());
  for (Index i = 0; i < at.size(); ++i) {
    const double inside = std::clamp(at[i], grid_.front(), grid_.back());
    const double place = form_.shape == CurveShape::kConvex ? at[i] : inside;
    const Index cell =
        std::upper_bound(grid_.begin() + 1, grid_.end() - 1, place) -
        grid_.begin() - 1;
    const double share =
        (place - grid_[cell]) / (grid_[cell + 1] - grid_[cell]);
    out.estimate[i] = std::max(
        values_[cell] + share * (values_[cell + 1] - values_[cell]), least);
    if (inside != at[i]) out.status[i] = Status::kBeyond;
  }
  return out;
}

}  // namespace npvol
