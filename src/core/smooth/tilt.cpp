#include <algorithm>
#include <cmath>

#include "core/base/linalg.h"
#include "core/base/simd.h"
#include "core/smooth/positive.h"

namespace npvol {
namespace {

// The sums of count * r and count * r^2, where r = scale z / (1 + lambda z).
NPVOL_CLONES void balance(Span z, Span count, double lambda, double scale,
                          double& value, double& slope) {
  Pack first = {};
  Pack second = {};
  for (Index i = 0; i < z.size(); i += kLanes) {
    Pack r = {};
    Pack c = {};
    load(r, z.begin() + i, z.size() - i, 0.0);
    load(c, count.begin() + i, z.size() - i, 0.0);
    r = scale * r / (1.0 + lambda * r);
    first += c * r;
    second += c * r * r;
  }
  value = total(first);
  slope = total(second);
}

// The balance falls from infinity to minus infinity between the two values of
// lambda at which a weight has its pole. Newton's method runs within that
// bracket, and bisects when it leaves the bracket or slows.
Status tilt_one(Neighbourhood& rows, double& lambda) {
  Vec z(rows.size());
  double least = 0.0;
  double most = 0.0;
  for (Index i = 0; i < rows.size(); ++i) {
    z[i] = rows.u[i] * rows.kernel[i];
    least = std::min(least, z[i]);
    most = std::max(most, z[i]);
  }
  if (least > -1e-280 || most < 1e-280) {
    lambda = 0.0;
    return least == most ? Status::kOk : Status::kOneSided;
  }
  double lower = -1.0 / most;
  double upper = -1.0 / least;
  const double unit = std::min(-lower, upper);
  if (!(lambda > 0.99 * lower && lambda < 0.99 * upper)) lambda = 0.0;
  double last_step = kInf;
  for (int iteration = 0; iteration < 300; ++iteration) {
    const double scale = std::abs(lambda) + unit;
    double value = 0.0;
    double slope = 0.0;
    balance(z, rows.count, lambda, scale, value, slope);
    (value > 0.0 ? lower : upper) = lambda;
    double next = lambda + scale * (value / slope);
    // No weight moves by more than this share, and its square is the error
    // left.
    const bool settled = std::abs(value) < 1e-6 * std::sqrt(slope);
    if (!settled && !(next > lower && next < upper &&
                      std::abs(next - lambda) < 0.7 * last_step)) {
      const bool wide =
          lower / upper > 0.0 && (lower / upper > 4.0 || upper / lower > 4.0);
      next = wide ? std::copysign(
                        std::sqrt(std::abs(lower)) * std::sqrt(std::abs(upper)),
                        lower)
                  : 0.5 * (lower + upper);
    }
    last_step = std::abs(next - lambda);
    lambda = next;
    if (settled) break;
  }
  for (Index i = 0; i < rows.size(); ++i) rows.kernel[i] /= 1.0 + lambda * z[i];
  return Status::kOk;
}

// Maximises the sum of log(1 + lambda' z) by Newton's method. It has no maximum
// when the point is outside the hull of the data.
Status tilt_several(Neighbourhood& rows) {
  const Index d = rows.dimension;
  const MatrixView u = rows.offsets();
  Vec divisor(rows.size(), 1.0);
  Vec row(d + 1);
  for (int iteration = 0; iteration < 100; ++iteration) {
    RowwiseQr qr(d);
    for (Index i = 0; i < rows.size(); ++i) {
      for (Index j = 0; j < d; ++j)
        row[j] = u(i, j) * rows.kernel[i] / divisor[i];
      row[d] = 1.0;
      qr.add(row, rows.count[i]);
    }
    const std::optional<Vec> step = qr.solve();
    if (!step) break;
    Vec change = multiply(u, *step);
    double fall = 0.0;
    double promise = 0.0;
    for (Index i = 0; i < rows.size(); ++i) {
      change[i] *= rows.kernel[i] / divisor[i];
      fall = std::max(fall, -change[i]);
      promise += rows.count[i] * change[i] * change[i];
    }
    if (fall == 0.0 && promise > 0.5) break;
    // No divisor loses more than half of itself, so all stay positive.
    const double share = fall > 0.5 ? 0.5 / fall : 1.0;
    for (Index i = 0; i < rows.size(); ++i)
      divisor[i] *= 1.0 + share * change[i];
    if (promise < 1e-13) {
      for (Index i = 0; i < rows.size(); ++i) rows.kernel[i] /= divisor[i];
      return Status::kOk;
    }
  }
  return Status::kOneSided;
}

}  // namespace

Status tilt(Neighbourhood& rows, double& lambda) {
  if (rows.dimension == 0) return Status::kOk;
  return rows.dimension == 1 ? tilt_one(rows, lambda) : tilt_several(rows);
}

}  // namespace npvol
