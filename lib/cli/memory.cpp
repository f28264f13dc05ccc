#include "cli/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstddef>
#include <cstdlib>
#include <initializer_list>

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
