#pragma once

#include <mutex>

#include "base/parallel.hpp"

namespace lnet {

/// A thread-safe count of finished steps, reported to a Progress that must outlive it.
class ProgressCount {
public:
    ProgressCount(const Progress& progress, std::size_t total)
        : progress_(progress), total_(total) {}

    void add(std::size_t steps) {
        if (!progress_) return;
        const std::lock_guard guard(lock_);
        progress_(done_ += steps, total_);
    }

private:
    const Progress& progress_;
    std::mutex lock_;
    std::size_t done_ = 0, total_;
};

}  // namespace lnet
