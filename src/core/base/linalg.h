// Dense linear algebra on small matrices. This header does not expose Eigen,
// which keeps the build fast.
#ifndef NPVOL_CORE_BASE_LINALG_H_
#define NPVOL_CORE_BASE_LINALG_H_

#include <optional>

#include "core/base/types.h"

namespace npvol {

// The inverse of a symmetric matrix, or nothing unless it is safely positive
// definite. The verdict does not depend on the units of the variables.
std::optional<Matrix> invert_positive(const Matrix& a);

// A symmetric matrix with any eigenvalue below `least` raised to it.
Matrix floor_eigenvalues(Matrix a, double least);

Vec multiply(MatrixView a, Span x);

void add_multiple(Span values, double factor, double* to);

// Writes (values - level) * factor. `to` may point to `values` itself.
void write_scaled(Span values, double level, double factor, double* to);

// Both functions use the first a.size() elements.
void multiply_each(Span a, Span b, double* to);
double dot(Span a, Span b);

// Regresses the last column on the others by the normal equations, which is
// many times faster than Givens rotations. Returns nothing if that could lose
// over six digits of precision. Centre the columns first.
std::optional<Vec> solve_normal_equations(MatrixView table);

// t(table) * table.
Matrix cross_products(MatrixView table);

// The Cholesky factor of a small symmetric matrix. The results are NaN unless
// the matrix is positive definite.
class Cholesky {
 public:
  explicit Cholesky(Matrix a);

  Vec solve(Vec right) const;
  Matrix inverse() const;
  double log_determinant() const;

 private:
  Matrix upper_;
};

// bread * meat * t(bread).
Matrix sandwich(const Matrix& bread, const Matrix& meat);

// Least squares by Givens rotations, one weighted row at a time. It keeps its
// digits when the weights span hundreds of orders of magnitude.
class RowwiseQr {
 public:
  explicit RowwiseQr(Index columns);

  // `row` holds the regressors and then the response, and is overwritten.
  void add(Vec& row, double weight = 1.0);
  // Nothing if the columns are collinear.
  std::optional<Vec> solve() const;
  // The inverse of X'WX. Call it only when solve() succeeds.
  Matrix inverse_gram() const;
  // The triangular R with R'R = X'WX, and the rotated response as a last
  // column.
  Matrix root() const;

 private:
  Vec back_substitute(Vec right) const;

  Index columns_;
  Matrix upper_;  // Unit upper triangle, with the response in the last column.
  Vec pivot_;     // X'WX = upper' diag(pivot) upper.
  Vec norm_;
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_LINALG_H_
