// Marks give every holding a return and a forecast on every date, including the
// dates on which it has no price. ?npvol-holdings gives the method. Matrices
// are laid out as in standardise.h.
#ifndef NPVOL_CORE_PORTFOLIO_MARKS_H_
#define NPVOL_CORE_PORTFOLIO_MARKS_H_

#include "core/assets/covariance.h"

namespace npvol {

// The state of a holding on a date: it has a price, its market is shut, it
// missed a trading day, or it is not yet listed.
enum class Mark { kPrice, kShut, kMissed, kUnlisted };

struct MarkInputs {
  MatrixView returns;
  Outlook outlook;
  Span days;                // As in schedule.h.
  std::vector<Index> held;  // The assets that are marked.
  // For each held asset: the seed of its simulated history, and whether its
  // first return after a gap covers the whole gap, however long the gap is.
  Span seeds, spanning;
};

// Each matrix has a column for each asset that is held.
struct Marks {
  Matrix returns;  // Implied where there is no price, and zero where shut.
  Matrix kinds;    // The number of each Mark.
  Matrix days;     // How many trading days it has missed since its last price.
  Matrix since;    // The date of that price.
  // The variance of the part of the return that the other assets do not
  // explain. `unseen` is for this date alone, and `missed` is the sum over all
  // the days missed since the last price.
  Matrix unseen, missed;
  std::vector<Matrix> variances;  // For each reach.
};

// The filter must pair only returns of the same date, and must not have
// processed any date yet.
Marks mark_holdings(const MarkInputs& inputs, CorrelationFilter& filter,
                    const Runtime& runtime);

}  // namespace npvol

#endif  // NPVOL_CORE_PORTFOLIO_MARKS_H_
