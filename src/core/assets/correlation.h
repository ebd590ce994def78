// Correlations of standardised returns, date by date. ?vol_covariance gives the
// method. Matrices of data are as in standardise.h.
#ifndef NPVOL_CORE_ASSETS_CORRELATION_H_
#define NPVOL_CORE_ASSETS_CORRELATION_H_

#include "core/assets/level.h"
#include "core/assets/news.h"
#include "core/base/runtime.h"

namespace npvol {

// The correlations of some assets as they stood on one date. With gaps in the
// data they can fall short of positive definite.
class Correlations {
 public:
  Correlations() = default;
  // `level` is the factor of CorrelationLevel.
  Correlations(Matrix usual, double level);

  // At their usual level.
  const Matrix& usual() const { return usual_; }
  // The forecast for these steps.
  Matrix forecast(Reach reach) const;
  // The same forecast times `exposures`, without making the matrix.
  Vec forecast_times(Span exposures, Reach reach) const;

 private:
  // The forecast is usual + gain * loadings * t(loadings), with its diagonal
  // scaled to one.
  double gain(Reach reach) const;

  Matrix usual_;
  Vec loadings_;  // Each asset's correlation with the sum of all.
  double level_ = 1.0;
};

class CorrelationFilter {
 public:
  CorrelationFilter(MatrixView shocks, MatrixView closes);

  // Takes in the dates up to and with this one.
  void advance_to(Index date, const Runtime& runtime);
  // Of these assets, after shrinkage. An asset may have no return yet.
  Correlations correlations(const std::vector<Index>& assets) const;
  // The estimate for two different assets before any shrinkage.
  double pair(Index i, Index j) const;

 private:
  // There is a fast and a slow memory. The weight of a new date grows, so that
  // no sum has to be multiplied down on every date.
  using Memories = std::array<double, 2>;
  // Of two assets: the sums of their products, and of each one's squares on the
  // dates that the other's returns cover.
  struct Sums {
    Memories product = {};
    Memories first = {};
    Memories second = {};
  };
  // For each asset, the sum of its shocks that overlap one return, and the
  // square of their sum on that return's dates.
  struct Overlap {
    Vec shocks, squares;
  };

  void grow_weights();
  void add(Index date);
  Overlap overlap_of(Index asset, Index start, Index date) const;
  double estimate(Index i, Index j) const;  // As pair(), and inlined.
  Matrix sample(const std::vector<Index>& assets) const;

  // A column for each date. A missing shock is zero in `filled_`.
  Matrix shocks_, filled_, closes_;
  Memories newest_ = {1.0, 1.0};
  std::vector<Sums> pairs_;  // For i < j, at j (j - 1) / 2 + i.
  // Of the dates that each asset's returns cover; and each memory's weight over
  // that mass.
  std::vector<Memories> masses_, weights_;
  std::vector<Index> last_;  // The date of each asset's last return.
  Vec counts_;
  CorrelationLevel level_;
  Index done_ = 0;
};

// A matrix with a positive diagonal, as correlations.
Matrix with_unit_diagonal(Matrix m);

// The correlation that an asset without a history is taken to have with each of
// `count` others, whose own mean correlation is `common`.
double prior_correlation(double common, double count);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_CORRELATION_H_
