// The variance of a portfolio on each of its dates, and the split of that
// variance among the holdings on the last date.
#ifndef NPVOL_CORE_PORTFOLIO_VARIANCE_H_
#define NPVOL_CORE_PORTFOLIO_VARIANCE_H_

#include "core/assets/covariance.h"

namespace npvol {

// The portfolio's dates are a subset of the race's dates. A matrix has a column
// for each asset that is ever `held`, unless its comment says otherwise.
struct BookInputs {
  std::vector<Index> dates, held;
  // A row for each date of the race, and a column for each asset of the race.
  // An asset is in the correlation matrix if its entry is not NaN, or if it is
  // held.
  MatrixView present;
  Outlook outlook;  // By the race's dates.
  // The rest are by the portfolio's dates.
  MatrixView exposures;       // At the close.
  MatrixView returns;         // From the date before.
  MatrixView missed, unseen;  // As in marks.h.
  MatrixView learning;  // Not zero while a new listing learns its correlations.
  // Each asset's number of trading days: first within the next step, and then
  // within each reach.
  std::vector<MatrixView> days;
};

struct BookVariances {
  // By date and reach. The `plain` variance assumes that each asset trades for
  // one day in each step. The `full` variance uses each asset's actual trading
  // days, and adds its missed days and its events.
  Matrix plain, full;
  // By date. `booked` is the variance of the next return, given which holdings
  // turned out to have a price, divided by the plain variance. `growth` is the
  // factor by which the change of holdings multiplied the long-run variance.
  Vec booked, growth;
  // By asset and reach, on the last date. `added` is the part of the full
  // variance that comes from missed days and events, and `usual` is the rest.
  // `past` has each asset's share of the usual part, as estimated from the
  // portfolio's own past returns.
  Matrix usual, added, past;
  // Three variances that the previous date's holdings would have on the last
  // date, at the first reach: the plain variance, the full variance, and the
  // full variance under the previous date's correlations.
  Vec untraded;
};

BookVariances book_variances(const BookInputs& inputs,
                             CorrelationFilter& filter, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_PORTFOLIO_VARIANCE_H_
