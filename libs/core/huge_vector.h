// A vector for the arrays that every step streams through. It asks for huge pages, because hardware
// prefetching stops at the end of a page.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <vector>

namespace mldpm {

template <typename T>
struct HugeAllocator {
    using value_type = T;

    HugeAllocator() = default;
    template <typename Other>
    explicit HugeAllocator(const HugeAllocator<Other>&) {}
    bool operator==(const HugeAllocator&) const = default;

    [[nodiscard]] T* allocate(std::size_t count) {
        void* memory = ::operator new(count * sizeof(T), alignment(count));
#ifdef MADV_HUGEPAGE
        if (count * sizeof(T) >= huge_page) {
            madvise(memory, count * sizeof(T), MADV_HUGEPAGE);  // advice only: a refusal costs just speed
        }
#endif
        return static_cast<T*>(memory);
    }
    void deallocate(T* memory, std::size_t count) {
        ::operator delete(memory, alignment(count));
    }

private:
    static constexpr std::size_t huge_page = std::size_t{2} << 20;  ///< bytes
    static constexpr std::size_t cache_line = 64;                   ///< bytes
    static std::align_val_t alignment(std::size_t count) {
        return std::align_val_t{count * sizeof(T) >= huge_page ? huge_page : cache_line};
    }
};

template <typename T>
using HugeVector = std::vector<T, HugeAllocator<T>>;

}  // namespace mldpm
