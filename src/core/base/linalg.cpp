#include "core/base/linalg.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <cmath>
#include <utility>

#include "core/base/simd.h"

namespace npvol {
namespace {

NPVOL_CLONES double sum_products(Span a, Span b) {
  Pack sums[4] = {};
  Pack left = {};
  Pack right = {};
  Index i = 0;
  for (; i + 4 * kLanes <= a.size(); i += 4 * kLanes) {
#pragma GCC unroll 4
    for (Index k = 0; k < 4; ++k) {
      load(left, a.begin() + i + k * kLanes);
      load(right, b.begin() + i + k * kLanes);
      sums[k] += left * right;
    }
  }
  double rest = 0.0;
  for (; i < a.size(); ++i) rest += a[i] * b[i];
  left = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  return total(left) + rest;
}

NPVOL_CLONES void add_scaled(Span values, double factor, double* to) {
  Index i = 0;
  for (; i + kLanes <= values.size(); i += kLanes) {
    Pack value = {};
    Pack sum = {};
    load(value, values.begin() + i);
    load(sum, to + i);
    sum += value * factor;
    store(to + i, sum);
  }
  for (; i < values.size(); ++i) to[i] += values[i] * factor;
}

// Adds four columns from `first` on, in order, with one pass over the sums.
NPVOL_CLONES void add_four(MatrixView a, Span x, Index first, double* to) {
  const double* columns[4];
  double factors[4];
  for (Index j = 0; j < 4; ++j) {
    columns[j] = a.col(first + j).begin();
    factors[j] = x[first + j];
  }
  Index i = 0;
  for (; i + kLanes <= a.rows(); i += kLanes) {
    Pack sum = {};
    Pack value = {};
    load(sum, to + i);
#pragma GCC unroll 4
    for (Index j = 0; j < 4; ++j) {
      load(value, columns[j] + i);
      sum += value * factors[j];
    }
    store(to + i, sum);
  }
  for (; i < a.rows(); ++i) {
    for (Index j = 0; j < 4; ++j) to[i] += columns[j][i] * factors[j];
  }
}

NPVOL_CLONES void write_products(Span a, Span b, double* to) {
  Index i = 0;
  for (; i + kLanes <= a.size(); i += kLanes) {
    Pack left = {};
    Pack right = {};
    load(left, a.begin() + i);
    load(right, b.begin() + i);
    left *= right;
    store(to + i, left);
  }
  for (; i < a.size(); ++i) to[i] = a[i] * b[i];
}

NPVOL_CLONES void write_line(Span values, double level, double factor,
                             double* to) {
  Index i = 0;
  for (; i + kLanes <= values.size(); i += kLanes) {
    Pack value = {};
    load(value, values.begin() + i);
    value = (value - level) * factor;
    store(to + i, value);
  }
  for (; i < values.size(); ++i) to[i] = (values[i] - level) * factor;
}

// Nine sums and their terms fit in sixteen registers.
constexpr Index kSide = 3;

// Adds the sums of products of three columns from i on with three from j on to
// the upper triangle, in one pass. The last column stands in for any beyond it.
NPVOL_CLONES void cross_block(MatrixView table, Index i, Index j, Matrix& out) {
  const double* left[kSide];
  const double* right[kSide];
#pragma GCC unroll 3
  for (Index k = 0; k < kSide; ++k) {
    left[k] = table.col(std::min(i + k, table.cols() - 1)).begin();
    right[k] = table.col(std::min(j + k, table.cols() - 1)).begin();
  }
  Pack sums[kSide][kSide] = {};
  Index t = 0;
  for (; t + kLanes <= table.rows(); t += kLanes) {
    Pack values[kSide] = {};
#pragma GCC unroll 3
    for (Index a = 0; a < kSide; ++a) load(values[a], left[a] + t);
#pragma GCC unroll 3
    for (Index b = 0; b < kSide; ++b) {
      Pack other = {};
      load(other, right[b] + t);
#pragma GCC unroll 3
      for (Index a = 0; a < kSide; ++a) sums[a][b] += values[a] * other;
    }
  }
#pragma GCC unroll 9
  for (Index k = 0; k < kSide * kSide; ++k) {
    const Index a = k / kSide;
    const Index b = k % kSide;
    double sum = total(sums[a][b]);
    for (Index s = t; s < table.rows(); ++s) sum += left[a][s] * right[b][s];
    if (i + a <= j + b && j + b < table.cols()) out(i + a, j + b) += sum;
  }
}

}  // namespace

Matrix cross_products(MatrixView table) {
  Matrix out(table.cols(), table.cols());
  // Rows are taken a block at a time, so that a few columns stay in the cache.
  constexpr Index kBlock = 512;
  for (Index first = 0; first < table.rows(); first += kBlock) {
    const MatrixView rows =
        table.slice(first, std::min(kBlock, table.rows() - first));
    for (Index j = 0; j < table.cols(); j += kSide) {
      for (Index i = 0; i <= j; i += kSide) cross_block(rows, i, j, out);
    }
  }
  for (Index j = 0; j < table.cols(); ++j) {
    for (Index i = 0; i < j; ++i) out(j, i) = out(i, j);
  }
  return out;
}

Cholesky::Cholesky(Matrix a) : upper_(std::move(a)) {
  Eigen::Map<Eigen::MatrixXd> map(&upper_(0, 0), upper_.rows(), upper_.cols());
  const Eigen::LLT<Eigen::MatrixXd> factor(map);
  map = factor.matrixU();
  if (factor.info() != Eigen::Success) map.setConstant(kNaN);
}

Vec Cholesky::solve(Vec right) const {
  const Index n = upper_.rows();
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < j; ++i) right[j] -= upper_(i, j) * right[i];
    right[j] /= upper_(j, j);
  }
  for (Index j = n - 1; j >= 0; --j) {
    right[j] /= upper_(j, j);
    for (Index i = 0; i < j; ++i) right[i] -= upper_(i, j) * right[j];
  }
  return right;
}

Matrix Cholesky::inverse() const {
  Matrix out(upper_.rows(), upper_.rows());
  for (Index j = 0; j < out.cols(); ++j) {
    Vec unit(out.rows(), 0.0);
    unit[j] = 1.0;
    unit = solve(std::move(unit));
    std::copy(unit.begin(), unit.end(), &out(0, j));
  }
  return out;
}

double Cholesky::log_determinant() const {
  double sum = 0.0;
  for (Index j = 0; j < upper_.rows(); ++j) sum += std::log(upper_(j, j));
  return 2.0 * sum;
}

void add_multiple(Span values, double factor, double* to) {
  add_scaled(values, factor, to);
}

void write_scaled(Span values, double level, double factor, double* to) {
  write_line(values, level, factor, to);
}

void multiply_each(Span a, Span b, double* to) { write_products(a, b, to); }

double dot(Span a, Span b) { return sum_products(a, b); }

std::optional<Vec> solve_normal_equations(MatrixView table) {
  const Index p = table.cols() - 1;
  Matrix upper(p, p + 1);
  for (Index i = 0; i < p; ++i) {
    for (Index j = i; j <= p; ++j)
      upper(i, j) = dot(table.col(i), table.col(j));
    const double norm = upper(i, i);
    for (Index k = 0; k < i; ++k) {
      const double share = upper(k, i) / upper(k, k);
      for (Index j = i; j <= p; ++j) upper(i, j) -= share * upper(k, j);
    }
    if (!(upper(i, i) > 1e-5 * norm && norm > 1e-280 && norm < kInf))
      return std::nullopt;
  }
  Vec solution(p);
  for (Index i = p - 1; i >= 0; --i) {
    double rest = upper(i, p);
    for (Index j = i + 1; j < p; ++j) rest -= upper(i, j) * solution[j];
    solution[i] = rest / upper(i, i);
  }
  return solution;
}

std::optional<Matrix> invert_positive(const Matrix& a) {
  const Index n = a.rows();
  Vec scale(n);
  for (Index i = 0; i < n; ++i) {
    if (!(a(i, i) > 0.0) || !std::isfinite(a(i, i))) return std::nullopt;
    scale[i] = 1.0 / std::sqrt(a(i, i));
  }
  Eigen::MatrixXd scaled(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < n; ++i) scaled(i, j) = a(i, j) * scale[i] * scale[j];
  }
  const Eigen::LLT<Eigen::MatrixXd> factor(scaled);
  if (factor.info() != Eigen::Success) return std::nullopt;
  for (Index i = 0; i < n; ++i) {
    if (!(factor.matrixLLT()(i, i) > 1e-6)) return std::nullopt;
  }
  scaled.setIdentity();
  factor.solveInPlace(scaled);
  Matrix inverse(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i <= j; ++i) {
      inverse(i, j) = inverse(j, i) = scaled(i, j) * scale[i] * scale[j];
    }
  }
  return inverse;
}

Matrix floor_eigenvalues(Matrix a, double least) {
  if (a.rows() == 0) return a;
  Eigen::Map<Eigen::MatrixXd> map(&a(0, 0), a.rows(), a.cols());
  Eigen::MatrixXd lowered = map;
  lowered.diagonal().array() -= least;
  if (lowered.llt().info() == Eigen::Success) return a;
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(lowered);
  for (Index k = 0; k < a.rows() && solver.eigenvalues()[k] < 0.0; ++k) {
    const Span vector(&solver.eigenvectors()(0, k), a.rows());
    for (Index j = 0; j < a.cols(); ++j)
      add_multiple(vector, -solver.eigenvalues()[k] * vector[j], &a(0, j));
  }
  return a;
}

Vec multiply(MatrixView a, Span x) {
  Vec product(a.rows());
  Index j = 0;
  for (; j + 4 <= a.cols(); j += 4) add_four(a, x, j, product.data());
  for (; j < a.cols(); ++j) add_multiple(a.col(j), x[j], product.data());
  return product;
}

Matrix sandwich(const Matrix& bread, const Matrix& meat) {
  const Index n = bread.rows();
  Matrix result(n, n);
  Vec row(bread.cols());
  for (Index j = 0; j < n; ++j) {
    for (Index k = 0; k < bread.cols(); ++k) row[k] = bread(j, k);
    const Vec column = multiply(bread, multiply(meat, row));
    for (Index i = 0; i <= j; ++i) result(i, j) = result(j, i) = column[i];
  }
  return result;
}

RowwiseQr::RowwiseQr(Index columns)
    : columns_(columns),
      upper_(columns, columns + 1),
      pivot_(columns, 0.0),
      norm_(columns, 0.0) {}

// Rotations without square roots (Gentleman, 1973).
void RowwiseQr::add(Vec& row, double weight) {
  for (Index j = 0; j < columns_; ++j) norm_[j] += weight * row[j] * row[j];
  for (Index j = 0; j < columns_ && weight > 0.0; ++j) {
    const double lead = row[j];
    const double pivot = pivot_[j] + weight * lead * lead;
    if (lead == 0.0 || !(pivot > 1e-300)) continue;
    const double keep = pivot_[j] / pivot;
    const double take = weight * lead / pivot;
    pivot_[j] = pivot;
    weight *= keep;
    for (Index k = j + 1; k <= columns_; ++k) {
      const double entry = row[k];
      row[k] -= lead * upper_(j, k);
      upper_(j, k) = keep * upper_(j, k) + take * entry;
    }
  }
}

Vec RowwiseQr::back_substitute(Vec right) const {
  for (Index j = columns_ - 1; j >= 0; --j) {
    for (Index k = j + 1; k < columns_; ++k)
      right[j] -= upper_(j, k) * right[k];
  }
  return right;
}

std::optional<Vec> RowwiseQr::solve() const {
  Vec right(columns_);
  for (Index j = 0; j < columns_; ++j) {
    if (!(pivot_[j] > 1e-18 * norm_[j])) return std::nullopt;
    right[j] = upper_(j, columns_);
  }
  return back_substitute(right);
}

Matrix RowwiseQr::root() const {
  Matrix result(columns_, columns_ + 1);
  for (Index j = 0; j < columns_; ++j) {
    result(j, j) = std::sqrt(pivot_[j]);
    for (Index k = j + 1; k <= columns_; ++k)
      result(j, k) = result(j, j) * upper_(j, k);
  }
  return result;
}

Matrix RowwiseQr::inverse_gram() const {
  Matrix inverse(columns_, columns_);
  for (Index k = 0; k < columns_; ++k) {
    Vec unit(columns_, 0.0);
    unit[k] = 1.0;
    const Vec column = back_substitute(unit);
    for (Index j = 0; j <= k; ++j) {
      for (Index i = 0; i <= k; ++i) {
        inverse(i, j) += column[i] * column[j] / pivot_[k];
      }
    }
  }
  return inverse;
}

}  // namespace npvol
