// Moves that look like faults in the data.
#ifndef NPVOL_CORE_INPUT_SUSPECTS_H_
#define NPVOL_CORE_INPUT_SUSPECTS_H_

#include "core/base/types.h"

namespace npvol {

struct Outsized {
  std::vector<Index> places;
  Vec sizes;
};

// The returns of at least `least` robust standard deviations, both of the whole
// series and of the 20 rows on either side.
Outsized outsized_returns(Span returns, double least);

// Whether the first 500 values have a root near one.
bool is_persistent(Span values);

// Whether the `returns` are the changes in `price` with the wrong sign
// or, if the rows came `reversed`, on the wrong day. NaN is passed over.
bool is_misdated(Span returns, Span price, bool reversed);

// The places where a price leaps back to a level that it held a few ticks
// before. A bad tick makes one such leap, and two assets mixed make many.
std::vector<Index> leaps_back(Span price);

}  // namespace npvol

#endif  // NPVOL_CORE_INPUT_SUSPECTS_H_
