#pragma once

#include <cstdint>

/// Compiles a function twice, and takes the AVX2 version where the processor has it. The compiler
/// may neither reorder nor fuse arithmetic, so both give the same bits.
#if defined(__x86_64__) && defined(__GLIBC__)
#define LNET_VECTOR_CLONES __attribute__((target_clones("avx2", "default")))
#else
#define LNET_VECTOR_CLONES
#endif

namespace lnet {

/// What one AVX2 register holds.
using Four = double __attribute__((vector_size(32)));
using FourWhole = std::int64_t __attribute__((vector_size(32)));

}  // namespace lnet
