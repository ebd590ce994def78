#include "core/base/memory.h"

#include <memory>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace npvol {

void prefer_large_pages([[maybe_unused]] void* memory,
                        [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t kPage = std::size_t{1} << 21U;
  if (bytes >= 2 * kPage &&
      std::align(kPage, kPage, memory, bytes) != nullptr) {
    madvise(memory, bytes / kPage * kPage, MADV_HUGEPAGE);
  }
#endif
}

}  // namespace npvol
