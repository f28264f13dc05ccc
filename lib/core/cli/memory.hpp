#pragma once

namespace lnet::cli {

/// Page faults take a fifth of a short run. This has the allocator serve from one region of huge
/// pages, and keep what is freed there. It does nothing where address space is limited.
void prefer_huge_pages();

}  // namespace lnet::cli
