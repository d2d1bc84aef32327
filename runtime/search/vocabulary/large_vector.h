#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <vector>

namespace hullfit {

/// Asks for huge pages for large arrays. Faulting in ordinary ones takes as long as the search does to fill them.
template <class T>
struct LargeAllocator {
  using value_type = T;

  static constexpr std::size_t kHugePage = std::size_t{2} << 20;

  LargeAllocator() = default;
  template <class Other>
  explicit LargeAllocator(const LargeAllocator<Other>& /*other*/) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    if (bytes < kHugePage / 2) return static_cast<T*>(::operator new(bytes));
    const std::size_t whole_pages = (bytes + kHugePage - 1) / kHugePage * kHugePage;
    void* memory = ::operator new(whole_pages, std::align_val_t{kHugePage});
    madvise(memory, whole_pages, MADV_HUGEPAGE);
    return static_cast<T*>(memory);
  }

  void deallocate(T* memory, std::size_t count) {
    if (count * sizeof(T) < kHugePage / 2) return ::operator delete(memory);
    ::operator delete(memory, std::align_val_t{kHugePage});
  }

  bool operator==(const LargeAllocator&) const = default;
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

}  // namespace hullfit
