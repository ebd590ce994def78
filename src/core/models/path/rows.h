// How the path model reads its rows. In these rows, y is the log of the
// measure, and the last covariate may be the returns.
#ifndef NPVOL_CORE_MODELS_PATH_ROWS_H_
#define NPVOL_CORE_MODELS_PATH_ROWS_H_

#include "core/window/model.h"

namespace npvol {

struct PathSpec {
  bool returns = false;
  bool variance = false;  // Whether the target is the variance of the returns.
};

// Sorts the columns of x into returns, known terms and lagged covariates.
class PathColumns {
 public:
  PathColumns(const PathSpec& spec, const Rows& window);

  const std::vector<Index>& known() const { return known_; }
  const std::vector<Index>& lagged() const { return lagged_; }

  // These are of the rows from `first` on.
  Span returns(const Rows& rows, Index first) const;
  std::vector<Span> covariates(const Rows& rows, Index first) const;

  // The known values of each row. The first row has none, and gets the mean of
  // the other rows.
  Matrix known_rows(const Rows& rows) const;
  // The known values of row t, where t >= 1. The row may be after the origin.
  Vec known_at(const Rows& rows, Index t) const;

 private:
  bool returns_;
  std::vector<Index> known_;
  std::vector<Index> lagged_;
};

// A measure of zero, or one far below the others, is a gap: a day without
// trading.
class PathLevel {
 public:
  explicit PathLevel(Span logs);

  double level() const { return level_; }
  // The number of rows in the window that are not gaps.
  Index count() const { return count_; }
  // The logs less their level, with NaN on a gap.
  Vec centred(Span logs) const;

 private:
  double floor_ = -kInf;
  double level_ = kNaN;
  Index count_ = 0;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_ROWS_H_
