#include "core/infer/cosine_set.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/random.h"
#include "core/base/stats.h"
#include "core/infer/cosine.h"

namespace npvol {
namespace {

// The first gap between two columns, over the root mean square of the others.
double studentised(Span one, Span other) {
  double squares = 0.0;
  for (Index j = 1; j < one.size(); ++j)
    squares += (one[j] - other[j]) * (one[j] - other[j]);
  const double sd = std::sqrt(squares / static_cast<double>(one.size() - 1));
  return (one[0] - other[0]) / std::max(sd, 1e-13);
}

// The contrast of each model from place `from` of `order` on: against their
// average, or for the range against the one that it trails the most.
Vec contrasts(const Matrix& rows, const std::vector<Index>& order, Index from,
              bool range) {
  const Index m = length(order);
  Vec average(rows.rows(), 0.0);
  for (Index i = from; i < m; ++i) {
    for (Index j = 0; j < rows.rows(); ++j)
      average[j] += rows(j, order[i]) / static_cast<double>(m - from);
  }
  Vec out(m - from, 0.0);
  for (Index i = from; i < m; ++i) {
    double& largest = out[i - from];
    if (!range) largest = studentised(rows.col(order[i]), average);
    for (Index k = from; range && k < m; ++k) {
      if (rows(0, order[i]) > rows(0, order[k]))
        largest = std::max(largest,
                           studentised(rows.col(order[i]), rows.col(order[k])));
    }
  }
  return out;
}

// A triangle whose Gram matrix is the variance of the cosines, by rotations.
Matrix variance_root(const Matrix& transform) {
  const Index m = transform.cols();
  const Index count = transform.rows() - 1;
  Matrix root(std::min(count, m), m);
  Vec row(m);
  for (Index j = 1; j <= count; ++j) {
    for (Index i = 0; i < m; ++i)
      row[i] = transform(j, i) / std::sqrt(static_cast<double>(count));
    for (Index k = 0; k < root.rows(); ++k) {
      // A row of the triangle that is still empty takes what is left.
      const double size = std::hypot(root(k, k), row[k]);
      const double c = size > 0.0 ? root(k, k) / size : 0.0;
      const double s = size > 0.0 ? row[k] / size : 1.0;
      for (Index i = k; i < m; ++i) {
        const double upper = c * root(k, i) + s * row[i];
        row[i] = c * row[i] - s * root(k, i);
        root(k, i) = upper;
      }
    }
  }
  return root;
}

Matrix gaussian_rows(const Matrix& root, Index count, Random& random) {
  Matrix rows(count, root.cols());
  Vec shocks(count);
  for (Index k = 0; k < root.rows(); ++k) {
    for (double& shock : shocks) shock = random.normal();
    for (Index i = k; i < root.cols(); ++i) {
      for (Index j = 0; j < count; ++j) rows(j, i) += root(k, i) * shocks[j];
    }
  }
  return rows;
}

// The statistic of each round. A round's range is the next round's, or that of
// a pair with the model it removes.
Vec round_statistics(const Matrix& rows, const std::vector<Index>& order,
                     bool range) {
  const Index m = length(order);
  Vec largest(m, 0.0);
  for (Index k = m - 2; k >= 0; --k) {
    if (!range) {
      const Vec of_model = contrasts(rows, order, k, false);
      largest[k] = *std::max_element(of_model.begin(), of_model.end());
      continue;
    }
    largest[k] = largest[k + 1];
    for (Index i = k + 1; i < m; ++i) {
      largest[k] = std::max(
          largest[k],
          std::abs(studentised(rows.col(order[k]), rows.col(order[i]))));
    }
  }
  return largest;
}

}  // namespace

Vec cosine_set_p_values(MatrixView losses, bool range, Index count,
                        const BootstrapOptions& options,
                        const Runtime& runtime) {
  const Index m = losses.cols();
  // The draws depend only on how the models' losses move together. Few cosines
  // overstate that and give too small a limit, so more are used for it.
  const Matrix wide =
      cosine_transform(losses, std::min(3 * count, losses.rows() - 1), runtime);
  const Matrix sample(MatrixView(wide).slice(0, count + 1));
  std::vector<Index> order(m);
  std::iota(order.begin(), order.end(), 0);
  for (Index k = 0; k + 1 < m; ++k) {
    runtime.poll();
    const Vec of_model = contrasts(sample, order, k, range);
    const Index worst =
        std::max_element(of_model.begin(), of_model.end()) - of_model.begin();
    std::swap(order[k], order[k + worst]);
  }
  const Vec observed = round_statistics(sample, order, range);
  const Matrix root = variance_root(wide);
  Matrix above(options.draws, m);
  parallel_blocks(options.draws, 16, runtime, [&](Index first, Index last) {
    for (Index b = first; b < last; ++b) {
      Random random(options.seed, b);
      const Vec drawn = round_statistics(gaussian_rows(root, count + 1, random),
                                         order, range);
      for (Index k = 0; k < m; ++k)
        above(b, k) = drawn[k] >= observed[k] ? 1.0 : 0.0;
    }
  });
  const auto draws = static_cast<double>(options.draws);
  Vec p_values(m);
  double p = 0.0;
  for (Index k = 0; k < m; ++k) {
    p = std::max(
        p, (std::round(mean(above.col(k)) * draws) + 1.0) / (draws + 1.0));
    p_values[order[k]] = p;
  }
  return p_values;
}

}  // namespace npvol
