// Moves that look like faults in the data.
#ifndef NPVOL_CORE_INPUT_SUSPECTS_H_
#define NPVOL_CORE_INPUT_SUSPECTS_H_

#include "core/base/types.h"

namespace npvol {

struct Outsized {
  std::vector<Index> places;
  Vec sizes;
};

// Finds the returns of at least `least` robust standard deviations. A return
// must reach that size relative to the whole series, and also relative to the
// 20 rows on either side.
Outsized outsized_returns(Span returns, double least);

// Whether the first 500 values have an autoregressive root near one.
bool is_persistent(Span values);

// Whether the `returns` are the changes in `price` with the wrong sign
// or, if the rows came `reversed`, on the wrong day. NaN is passed over.
bool is_misdated(Span returns, Span price, bool reversed);

// The positions at which a price jumps back to a level that it had a few ticks
// before. A bad tick causes one such jump, and a mix of two assets causes many.
std::vector<Index> leaps_back(Span price);

}  // namespace npvol

#endif  // NPVOL_CORE_INPUT_SUSPECTS_H_
