// Forecasts where an asset has no model's, and the history of an asset from
// before its first price. Matrices are as in standardise.h.
#ifndef NPVOL_CORE_PORTFOLIO_HISTORY_H_
#define NPVOL_CORE_PORTFOLIO_HISTORY_H_

#include "core/portfolio/marks.h"

namespace npvol {

// What is known of every asset of a race, without gaps.
class Histories {
 public:
  Histories(MatrixView returns, const Outlook& outlook);

  // The model's forecast, or else an exponential mean. A date without a return
  // has the forecast of the last that has one. The dates before the anchor
  // have the anchor's.
  double variance(Index date, Index asset, Index k) const {
    return variances_[k](date, asset);
  }
  // Of one day's return on this date, as it was forecast before.
  double deviation(Index date, Index asset) const;
  // The return over that deviation, or zero.
  double shock(Index date, Index asset) const;
  // The date of the first return.
  Index first(Index asset) const { return firsts_[asset]; }
  // The date of the twentieth return, or of the last if there are fewer.
  Index anchor(Index asset) const { return anchors_[asset]; }
  // The steps in the shortest reach.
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
