#include "core/models/path/rows.h"

#include <algorithm>

#include "core/base/stats.h"
#include "core/window/covariates.h"

namespace npvol {
namespace {

constexpr double kGapDepth = 7.0;  // Below the mean log.

}  // namespace

PathColumns::PathColumns(const PathSpec& spec, const Rows& window)
    : returns_(spec.returns) {
  for (Index j = 0; j < window.x.cols() - (returns_ ? 1 : 0); ++j)
    (window.shift[j] < 0.0 ? known_ : lagged_).push_back(j);
}

Span PathColumns::returns(const Rows& rows, Index first) const {
  return returns_ ? rows.x.col(rows.x.cols() - 1).from(first) : Span();
}

std::vector<Span> PathColumns::covariates(const Rows& rows, Index first) const {
  std::vector<Span> out;
  out.reserve(lagged_.size());
  for (const Index j : lagged_) out.push_back(rows.x.col(j).from(first));
  return out;
}

Matrix PathColumns::known_rows(const Rows& rows) const {
  Matrix out(rows.size(), length(known_));
  for (Index j = 0; j < out.cols(); ++j) {
    const Span values = rows.x.col(known_[j]).slice(0, rows.size() - 1);
    const auto [least, most] =
        std::minmax_element(values.begin(), values.end());
    out(0, j) = std::clamp(mean(values), *least, *most);
    std::copy(values.begin(), values.end(), &out(1, j));
  }
  return out;
}

Vec PathColumns::known_at(const Rows& rows, Index t) const {
  Vec out;
  for (const Index j : known_)
    out.push_back(t <= rows.size() ? rows.x(t - 1, j)
                                   : known_value(rows, t - 1 - rows.size(), j));
  return out;
}

// The first pass leaves out the zeros, and the later ones what lies far below
// the mean of the rest.
PathLevel::PathLevel(Span logs) {
  for (int pass = 0; pass < 4; ++pass) {
    const double floor = floor_;
    const double count =
        sum_of(logs, [=](double v) { return v > floor ? 1.0 : 0.0; });
    if (static_cast<Index>(count) == count_) return;
    count_ = static_cast<Index>(count);
    level_ =
        sum_of(logs, [=](double v) { return v > floor ? v : 0.0; }) / count;
    floor_ = level_ - kGapDepth;
  }
}

Vec PathLevel::centred(Span logs) const {
  Vec out(logs.begin(), logs.end());
  for (double& value : out) value = value > floor_ ? value - level_ : kNaN;
  return out;
}

}  // namespace npvol
