#include "cli/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <new>

namespace lnet::cli {

void prefer_huge_pages() {
#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
        rlimit limit{};
        if (getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return;
    }
    constexpr int megabyte = 1 << 20;
    constexpr int region = 256 * megabyte;
    // Larger blocks still get mappings of their own, which go back to the system when freed.
    mallopt(M_MMAP_THRESHOLD, 32 * megabyte);
    mallopt(M_TRIM_THRESHOLD, 2 * region);
    mallopt(M_TOP_PAD, region);
    char* const start = static_cast<char*>(sbrk(0));
    void* volatile growth = std::malloc(megabyte);  // makes the heap grow, by the padding too
    std::free(growth);
    mallopt(M_TOP_PAD, megabyte);
    const std::ptrdiff_t grown = static_cast<char*>(sbrk(0)) - start;
    if (grown > 0) madvise(start, static_cast<std::size_t>(grown), MADV_HUGEPAGE);
#endif
}

}  // namespace lnet::cli

#if defined(__GLIBC__) && !defined(__SANITIZE_ADDRESS__)
/// Large blocks lie beyond the heap that prefer_huge_pages prepared, and so each asks for its own.
/// On a country's roads, faults on small pages would take a third of the time.
/// Inlined, the three would look mismatched to GCC.
[[gnu::noinline]] void* operator new(std::size_t size) {
    constexpr std::size_t huge_page = 2 << 20;
    void* const block = std::malloc(size > 0 ? size : 1);
    if (block == nullptr) throw std::bad_alloc();
    if (size >= 2 * huge_page) {
        const std::size_t lead = huge_page - reinterpret_cast<std::uintptr_t>(block) % huge_page;
        madvise(static_cast<char*>(block) + lead, (size - lead) / huge_page * huge_page,
                MADV_HUGEPAGE);
    }
    return block;
}

[[gnu::noinline]] void operator delete(void* block) noexcept { std::free(block); }
[[gnu::noinline]] void operator delete(void* block, std::size_t /*size*/) noexcept {
    std::free(block);
}
#endif
