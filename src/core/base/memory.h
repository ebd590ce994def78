// Large allocations.
#ifndef NPVOL_CORE_BASE_MEMORY_H_
#define NPVOL_CORE_BASE_MEMORY_H_

#include <algorithm>
#include <cstddef>
#include <vector>

namespace npvol {

// Asks the system to back untouched memory with large pages, where it can. On a
// million rows, faulting in small pages costs as much as the arithmetic.
void prefer_large_pages(void* memory, std::size_t bytes);

template <typename T>
std::vector<T> filled(std::ptrdiff_t count, const T& value) {
  std::vector<T> values;
  values.reserve(count);
  prefer_large_pages(values.data(), count * sizeof(T));
  // Zeros are written many at a time, and other values one by one.
  values.resize(count);
  if (value != T()) std::fill(values.begin(), values.end(), value);
  return values;
}

}  // namespace npvol

#endif  // NPVOL_CORE_BASE_MEMORY_H_
