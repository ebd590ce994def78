// Substitute forecasts for an asset that has none from a model, and a simulated
// history for the dates before an asset's first price. Matrices are laid out as
// in standardise.h.
#ifndef NPVOL_CORE_PORTFOLIO_HISTORY_H_
#define NPVOL_CORE_PORTFOLIO_HISTORY_H_

#include "core/portfolio/marks.h"

namespace npvol {

// The variance forecasts and shocks of every asset of a race, with gaps filled.
class Histories {
 public:
  Histories(MatrixView returns, const Outlook& outlook);

  // The model's forecast for the k-th reach, or else an exponential mean of the
  // squared returns. A date without a return keeps the forecast of the last
  // date with a return. Dates before anchor() get the forecast of the anchor.
  double variance(Index date, Index asset, Index k) const {
    return variances_[k](date, asset);
  }
  // The standard deviation of this date's return, as forecast on the previous
  // date.
  double deviation(Index date, Index asset) const;
  // The return divided by deviation(), or zero if there is no return.
  double shock(Index date, Index asset) const;
  // The date of the first return.
  Index first(Index asset) const { return firsts_[asset]; }
  // The date of the twentieth return, or of the last if there are fewer.
  Index anchor(Index asset) const { return anchors_[asset]; }
  // The number of steps in the shortest reach.
  double shortest() const { return shortest_; }

 private:
  void fill(Index asset, const Outlook& outlook, double typical);

  MatrixView returns_;
  std::vector<Matrix> variances_;
  std::vector<Index> firsts_, anchors_;
  double shortest_;
};

// Writes the marks of each holding for the dates before its first return.
void fill_before_listing(const MarkInputs& inputs, const Histories& histories,
                         Marks& marks);

}  // namespace npvol

#endif  // NPVOL_CORE_PORTFOLIO_HISTORY_H_
