// What the path model takes from its rows. Their y is the log of the measure,
// and their last covariate may be the returns.
#ifndef NPVOL_CORE_MODELS_PATH_ROWS_H_
#define NPVOL_CORE_MODELS_PATH_ROWS_H_

#include "core/window/model.h"

namespace npvol {

struct PathSpec {
  bool returns = false;
  bool variance = false;  // Of the returns, as the target.
};

// Which columns of x are which.
class PathColumns {
 public:
  PathColumns(const PathSpec& spec, const Rows& window);

  const std::vector<Index>& known() const { return known_; }
  const std::vector<Index>& lagged() const { return lagged_; }

  // These are of the rows from `first` on.
  Span returns(const Rows& rows, Index first) const;
  std::vector<Span> covariates(const Rows& rows, Index first) const;

  // The known values of each row. The first has none, and gets the others'
  // mean.
  Matrix known_rows(const Rows& rows) const;
  // Those of row t, from one on, which may be beyond the origin.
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
  Index count() const {
    return count_;
  }  // Of the window's rows that are no gap.
  // The logs less their level, with NaN on a gap.
  Vec centred(Span logs) const;

 private:
  double floor_ = -kInf;
  double level_ = kNaN;
  Index count_ = 0;
};

}  // namespace npvol

#endif  // NPVOL_CORE_MODELS_PATH_ROWS_H_
