#include "core/models/tvc/polynomial.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/base/linalg.h"
#include "core/base/stats.h"
#include "core/infer/regression.h"

namespace npvol {
namespace {

// The first few shifted Legendre polynomials at tau.
void legendre_values(double tau, Vec& values) {
  const double t = 2.0 * tau - 1.0;
  for (Index k = 0; k < length(values); ++k) {
    const auto n = static_cast<double>(k);
    const double before = k > 1 ? values[k - 2] : 0.0;
    values[k] =
        k == 0 ? 1.0
               : ((2.0 * n - 1.0) * t * values[k - 1] - (n - 1.0) * before) / n;
  }
}

// tau^power in shifted Legendre polynomials.
Vec monomial(Index power, Index terms) {
  Vec coordinates(terms, 0.0);
  const auto m = static_cast<double>(power);
  double ratio = 1.0 / (m + 1.0);
  for (Index k = 0; k <= power; ++k) {
    const auto n = static_cast<double>(k);
    coordinates[k] = (2.0 * n + 1.0) * ratio;
    ratio *= (m - n) / (m + n + 2.0);
  }
  return coordinates;
}

// An orthonormal basis for each regressor's powers. Its columns are in Legendre
// coordinates in `basis`, and in monomials in `monomials`.
void orthonormalise(const Powers& powers, Index terms, Matrix& basis,
                    Matrix& monomials) {
  Index column = 0;
  for (Index j = 0; j < length(powers); ++j) {
    const Index first = column;
    for (const Index power : powers[j]) {
      Vec v = monomial(power, terms);
      monomials(column, column) = 1.0;
      // Gram-Schmidt, twice over.
      for (Index step = 0; step < 2 * (column - first); ++step) {
        const Index c = first + step % (column - first);
        const Span earlier = basis.col(c).slice(j * terms, terms);
        const double overlap =
            std::inner_product(v.begin(), v.end(), earlier.begin(), 0.0);
        for (Index k = 0; k < terms; ++k) v[k] -= overlap * earlier[k];
        for (Index i = first; i <= c; ++i)
          monomials(i, column) -= overlap * monomials(i, c);
      }
      const double norm =
          std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0));
      for (Index k = 0; k < terms; ++k)
        basis(j * terms + k, column) = v[k] / norm;
      for (Index i = first; i <= column; ++i) monomials(i, column) /= norm;
      ++column;
    }
  }
}

// Every power up to each degree. The intercept goes as high as any other.
Powers full_powers(std::vector<Index> degrees) {
  degrees[0] = *std::max_element(degrees.begin(), degrees.end());
  Powers powers;
  for (const Index degree : degrees) {
    powers.emplace_back(degree + 1);
    std::iota(powers.back().begin(), powers.back().end(), 0);
  }
  return powers;
}

bool others_have(const Powers& powers, Index power) {
  return std::any_of(powers.begin() + 1, powers.end(), [&](const auto& term) {
    return std::binary_search(term.begin(), term.end(), power);
  });
}

}  // namespace

Index highest_power(const Powers& powers) {
  Index highest = 0;
  for (const auto& term : powers) highest = std::max(highest, term.back());
  return highest;
}

Vec row_times(Index n) {
  Vec tau(n);
  for (Index t = 0; t < n; ++t)
    tau[t] = static_cast<double>(t + 1) / static_cast<double>(n);
  return tau;
}

Matrix evaluate_legendre(MatrixView legendre, Span tau) {
  Matrix out(tau.size(), legendre.cols());
  Vec values(legendre.rows());
  for (Index t = 0; t < tau.size(); ++t) {
    legendre_values(tau[t], values);
    for (Index j = 0; j < legendre.cols(); ++j) {
      out(t, j) = std::inner_product(values.begin(), values.end(),
                                     legendre.col(j).begin(), 0.0);
    }
  }
  return out;
}

PolynomialDesign::PolynomialDesign(MatrixView x, Span target, Index degree)
    : regressors_(x.cols()), terms_(degree + 1) {
  RowwiseQr qr(regressors_ * terms_);
  const Vec tau = row_times(x.rows());
  Vec values(terms_);
  Vec row(regressors_ * terms_ + 1);
  for (Index t = 0; t < x.rows(); ++t) {
    legendre_values(tau[t], values);
    for (Index j = 0; j < regressors_; ++j) {
      for (Index k = 0; k < terms_; ++k)
        row[j * terms_ + k] = x(t, j) * values[k];
    }
    row.back() = target[t];
    qr.add(row);
  }
  root_ = qr.root();
}

std::optional<PolynomialFit> PolynomialDesign::fit(const Powers& powers) const {
  const Index all = root_.rows();
  Index used = 0;
  for (const auto& term : powers) used += length(term);
  Matrix basis(all, used);
  Matrix monomials(used, used);
  orthonormalise(powers, terms_, basis, monomials);
  Matrix design(all, used);
  for (Index c = 0; c < used; ++c) {
    const Vec column =
        multiply(MatrixView(root_.values().data(), all, all), basis.col(c));
    std::copy(column.begin(), column.end(), &design(0, c));
  }
  const Regression line = least_squares(design, root_.col(all));
  if (line.status != Status::kOk) return std::nullopt;
  const Vec legendre = multiply(basis, line.coefficients);
  return PolynomialFit{Matrix(MatrixView(legendre.data(), terms_, regressors_)),
                       multiply(monomials, line.coefficients),
                       sandwich(monomials, line.inverse_gram),
                       mean_square(line.residuals) * static_cast<double>(all)};
}

Powers PolynomialDesign::select(double error_variance) const {
  const auto cp = [&](const std::vector<Index>& degrees) {
    const std::optional<PolynomialFit> result = fit(full_powers(degrees));
    if (!result) return kInf;
    return result->distance / error_variance +
           2.0 * static_cast<double>(result->coefficients.size());
  };
  // Start from the best common degree, then change one degree at a time.
  std::vector<Index> degrees(regressors_, 0);
  double best = kInf;
  const auto consider = [&](const std::vector<Index>& trial) {
    const double value = cp(trial);
    if (!(value < best - 1e-6)) return false;
    best = value;
    degrees = trial;
    return true;
  };
  for (Index k = 0; k < terms_; ++k)
    consider(std::vector<Index>(regressors_, k));
  for (bool moved = true; moved;) {
    moved = false;
    for (Index option = regressors_ * terms_ - 1; option >= 0; --option) {
      std::vector<Index> trial = degrees;
      trial[option / terms_] = option % terms_;
      if (consider(trial)) moved = true;
    }
  }

  Powers powers = full_powers(degrees);
  while (const std::optional<PolynomialFit> result = fit(powers)) {
    double least = 1.6448536269514722;  // Two-sided, at 10%.
    std::pair<Index, Index> weakest = {-1, -1};
    for (Index j = 0, c = 0; j < regressors_; ++j) {
      for (Index i = 0; i < length(powers[j]); ++i, ++c) {
        if (i == 0 || (j == 0 && others_have(powers, powers[0][i]))) continue;
        const double z =
            std::abs(result->coefficients[c]) /
            std::sqrt(error_variance * result->unit_covariance(c, c));
        if (z < least) {
          least = z;
          weakest = {j, i};
        }
      }
    }
    if (weakest.first < 0) break;
    powers[weakest.first].erase(powers[weakest.first].begin() + weakest.second);
  }
  return powers;
}

}  // namespace npvol
