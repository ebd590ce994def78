// Threads and interruption.
#ifndef NPVOL_CORE_BASE_RUNTIME_H_
#define NPVOL_CORE_BASE_RUNTIME_H_

#include <functional>

#include "core/base/types.h"

namespace npvol {

struct Runtime {
  int threads = 1;
  // Called on the calling thread alone. It throws to abandon the work.
  std::function<void()> poll = [] {};
};

// Runs task(0), ..., task(count - 1). A task writes only to its own part of
// the output, so the result is the same on any number of threads. Threads end
// with the call: there is no pool for a forked process to inherit.
void parallel_for(Index count, const Runtime& runtime,
                  const std::function<void(Index)>& task);

// Runs task(first, last) over [0, count) in blocks of at most `block`.
void parallel_blocks(Index count, Index block, const Runtime& runtime,
                     const std::function<void(Index, Index)>& task);

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_RUNTIME_H_
