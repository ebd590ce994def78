// The containers that every part of the core shares.
#ifndef NPVOL_CORE_BASE_TYPES_H_
#define NPVOL_CORE_BASE_TYPES_H_

#include <cstddef>
#include <limits>
#include <vector>

#include "core/base/memory.h"

namespace npvol {

using Index = std::ptrdiff_t;
using Vec = std::vector<double>;

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();
constexpr double kInf = std::numeric_limits<double>::infinity();

template <typename Container>
Index length(const Container& values) {
  return static_cast<Index>(values.size());
}

// A read-only view of numbers that something else owns.
class Span {
 public:
  Span() = default;
  Span(const double* data, Index size) : data_(data), size_(size) {}
  Span(const Vec& values) : data_(values.data()), size_(length(values)) {}

  Index size() const { return size_; }
  bool empty() const { return size_ == 0; }
  const double* begin() const { return data_; }
  const double* end() const { return data_ + size_; }
  double operator[](Index i) const { return data_[i]; }
  Span slice(Index first, Index count) const { return {data_ + first, count}; }
  Span from(Index first) const { return slice(first, size_ - first); }

 private:
  const double* data_ = nullptr;
  Index size_ = 0;
};

// A read-only view of a column-major matrix, or of a run of its rows.
class MatrixView {
 public:
  MatrixView() = default;
  MatrixView(const double* data, Index rows, Index cols)
      : data_(data), rows_(rows), cols_(cols), stride_(rows) {}

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  double operator()(Index i, Index j) const { return data_[i + j * stride_]; }
  Span col(Index j) const { return {data_ + j * stride_, rows_}; }
  MatrixView slice(Index first, Index count) const {
    MatrixView part = *this;
    if (cols_ > 0) part.data_ += first;
    part.rows_ = count;
    return part;
  }

 private:
  const double* data_ = nullptr;
  Index rows_ = 0;
  Index cols_ = 0;
  Index stride_ = 0;
};

inline MatrixView as_column(Span values) {
  return {values.begin(), values.size(), 1};
}

inline MatrixView as_row(Span values) {
  return {values.begin(), 1, values.size()};
}

// A column-major matrix that owns its numbers.
class Matrix {
 public:
  Matrix() = default;
  Matrix(Index rows, Index cols, double fill = 0.0)
      : values_(filled(rows * cols, fill)), rows_(rows), cols_(cols) {}
  explicit Matrix(MatrixView view) : rows_(view.rows()), cols_(view.cols()) {
    for (Index j = 0; j < cols_; ++j) {
      values_.insert(values_.end(), view.col(j).begin(), view.col(j).end());
    }
  }

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  double& operator()(Index i, Index j) { return values_[i + j * rows_]; }
  double operator()(Index i, Index j) const { return values_[i + j * rows_]; }
  Span col(Index j) const { return {values_.data() + j * rows_, rows_}; }
  const Vec& values() const { return values_; }
  operator MatrixView() const { return {values_.data(), rows_, cols_}; }

 private:
  Vec values_;
  Index rows_ = 0;
  Index cols_ = 0;
};

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_TYPES_H_
