// Correlations of standardised returns, date by date. ?vol_covariance gives the
// method. Matrices of data are as in standardise.h.
#ifndef NPVOL_CORE_ASSETS_CORRELATION_H_
#define NPVOL_CORE_ASSETS_CORRELATION_H_

#include "core/assets/level.h"
#include "core/assets/news.h"
#include "core/base/runtime.h"

namespace npvol {

// The estimated correlations of some assets on one date. If the data have gaps,
// the matrix may not be positive definite.
class Correlations {
 public:
  Correlations() = default;
  // `level` is the factor of CorrelationLevel.
  Correlations(Matrix usual, double level);

  // The correlations at their long-run level.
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

  // Processes the dates up to and including `date`.
  void advance_to(Index date, const Runtime& runtime);
  // The correlations of these assets, after shrinkage. An asset need not have
  // had a return yet.
  Correlations correlations(const std::vector<Index>& assets) const;
  // The estimate for two different assets before any shrinkage.
  double pair(Index i, Index j) const;

 private:
  // Each exponentially weighted sum is kept with a short and a long half-life.
  // The weight of each new date grows, so that the sums need not be multiplied
  // by a decay factor on every date.
  using Memories = std::array<double, 2>;
  // For a pair of assets: the sum of the products of their shocks, and the sum
  // of each asset's squared shocks on the dates that the other's returns cover.
  struct Sums {
    Memories product = {};
    Memories first = {};
    Memories second = {};
  };
  // For one given return, and for each asset: the sum of the asset's shocks
  // that overlap that return in time, and the square of the sum of its shocks
  // on the dates that the return covers.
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
  // For each asset and half-life, `masses_` is the total weight of the dates
  // that the asset's returns cover. `weights_` is the share of that half-life
  // in the estimate, divided by the mass.
  std::vector<Memories> masses_, weights_;
  std::vector<Index> last_;  // The date of each asset's last return.
  Vec counts_;
  CorrelationLevel level_;
  Index done_ = 0;
};

// Scales a matrix with a positive diagonal to a correlation matrix.
Matrix with_unit_diagonal(Matrix m);

// The prior correlation between an asset without a history and each of `count`
// other assets. `common` is the mean correlation among those other assets.
double prior_correlation(double common, double count);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_CORRELATION_H_
