// The variance of a portfolio on each of its dates, and its parts on the last.
#ifndef NPVOL_CORE_PORTFOLIO_VARIANCE_H_
#define NPVOL_CORE_PORTFOLIO_VARIANCE_H_

#include "core/assets/covariance.h"

namespace npvol {

// The portfolio's dates are some of the race's. A matrix has a column for each
// asset that is ever `held`, unless it is said to be of the race.
struct BookInputs {
  std::vector<Index> dates, held;
  // Of the race, by its dates. An asset is in the matrix of correlations where
  // this is not NaN, and where it is held.
  MatrixView present;
  Outlook outlook;  // By the race's dates.
  // The rest are by the portfolio's dates.
  MatrixView exposures;       // At the close.
  MatrixView returns;         // From the date before.
  MatrixView missed, unseen;  // As in marks.h.
  MatrixView learning;  // Not zero while a new listing learns its correlations.
  // The trading days within the next step, and then within each reach.
  std::vector<MatrixView> days;
};

struct BookVariances {
  // By date and reach. The `plain` variance gives each asset one day for each
  // step. The `full` variance has the days that each trades, the days that it
  // has missed, and its events.
  Matrix plain, full;
  // By date. The variance of the next return as it came to be booked, over the
  // plain variance; and the factor by which the change of holdings moved the
  // long-run variance.
  Vec booked, growth;
  // By asset and reach, on the last date. The parts of the full variance that
  // are `usual` and that are `added` by missed days and events; and the shares
  // of the usual part in the portfolio's own `past` returns.
  Matrix usual, added, past;
  // On the last date and at the first reach, for the holdings of the date
  // before: the plain and the full variance, and the full variance under the
  // correlations of the date before.
  Vec untraded;
};

BookVariances book_variances(const BookInputs& inputs,
                             CorrelationFilter& filter, const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_PORTFOLIO_VARIANCE_H_
