// A return and a forecast for every holding on every date, also where it has no
// price. ?npvol-holdings gives the method. Matrices are as in standardise.h.
#ifndef NPVOL_CORE_PORTFOLIO_MARKS_H_
#define NPVOL_CORE_PORTFOLIO_MARKS_H_

#include "core/assets/covariance.h"

namespace npvol {

// What a holding has on a date.
enum class Mark { kPrice, kShut, kMissed, kUnlisted };

struct MarkInputs {
  MatrixView returns;
  Outlook outlook;
  Span days;                // As in schedule.h.
  std::vector<Index> held;  // The assets that are marked.
  // For each of those, a number that seeds its filled history, and whether its
  // first return after a gap of any length spans that gap.
  Span seeds, spanning;
};

// Each matrix has a column for each asset that is held.
struct Marks {
  Matrix returns;  // Implied where there is no price, and zero where shut.
  Matrix kinds;    // The number of each Mark.
  Matrix days;     // How many trading days it has missed since its last price.
  Matrix since;    // The date of that price.
  // The variance of the move that the other assets do not imply: of this date,
  // and of all the days that it has missed.
  Matrix unseen, missed;
  std::vector<Matrix> variances;  // For each reach.
};

// The filter pairs the returns of one date, and has taken in no date yet.
Marks mark_holdings(const MarkInputs& inputs, CorrelationFilter& filter,
                    const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_PORTFOLIO_MARKS_H_
