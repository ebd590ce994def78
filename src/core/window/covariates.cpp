#include "core/window/covariates.h"

#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/stats.h"

namespace npvol {

CovariateLine::CovariateLine(Span values)
    : from_(mean(values.slice(0, values.size() - 1))),
      to_(mean(values.from(1))) {
  const Vec centred = less(values, from_);
  const Span before = Span(centred).slice(0, values.size() - 1);
  const double cross = dot(before, Span(centred).from(1));
  const double spread = dot(before, before);
  if (spread > 0.0) slope_ = std::clamp(cross / spread, -1.0, 1.0);
}

std::vector<CovariateLine> covariate_lines(MatrixView x) {
  std::vector<CovariateLine> lines;
  lines.reserve(x.cols());
  for (Index j = 0; j < x.cols(); ++j) lines.emplace_back(x.col(j));
  return lines;
}

Matrix carry_forward(const std::vector<CovariateLine>& lines, const Rows& rows,
                     Index count) {
  Matrix future(count, rows.x.cols());
  for (Index j = 0; j < future.cols(); ++j) {
    double value = rows.x(rows.size() - 1, j);
    for (Index k = 0; k < count; ++k) {
      const double known = known_value(rows, k, j);
      future(k, j) = value = std::isnan(known) ? lines[j].next(value) : known;
    }
  }
  return future;
}

}  // namespace npvol
