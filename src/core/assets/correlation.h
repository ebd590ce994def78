// Correlations of standardised returns, date by date. ?vol_covariance gives the
// method. Matrices of data are as in standardise.h.
#ifndef NPVOL_CORE_ASSETS_CORRELATION_H_
#define NPVOL_CORE_ASSETS_CORRELATION_H_

#include "core/assets/level.h"
#include "core/assets/news.h"
#include "core/base/runtime.h"

namespace npvol {

class CorrelationFilter {
 public:
  CorrelationFilter(MatrixView shocks, MatrixView closes);

  // Takes in the dates up to and with this one.
  void advance_to(Index date, const Runtime& runtime);
  // Of these assets, at their usual level.
  Matrix usual(const std::vector<Index>& assets) const;
  // From that to the forecast. With gaps in the data it can fall short of
  // positive definite.
  Matrix forecast(Matrix usual, Reach reach) const;

 private:
  struct Memory {
    double half_life;
    double weight;
    Matrix products;  // Each pair of returns is on one side of the diagonal.
    Vec mass;         // Of the dates that each asset's returns cover.
  };

  void add(Index date);
  Vec overlapping(Index asset, Index start, Index date) const;

  // A column for each date. A missing shock is zero in `filled_`.
  Matrix shocks_, filled_, closes_;
  std::array<Memory, 2> memories_;
  std::vector<Index> last_;  // The date of each asset's last return.
  CorrelationLevel level_;
  Index done_ = 0;
};

// From standard deviations, with NaN in the row and column of one that is NaN.
Matrix covariance_of(const CorrelationFilter& filter, Span deviations,
                     Reach reach);

// `exposures` has a column for each reach, of weights times standard
// deviations. The result has each asset's part of the portfolio's variance.
Matrix variance_parts(const CorrelationFilter& filter, MatrixView exposures,
                      const std::vector<Reach>& reaches);

}  // namespace npvol

#endif  // NPVOL_CORE_ASSETS_CORRELATION_H_
