#include "base/parallel.hpp"

#include <sched.h>

#include <algorithm>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

namespace lnet {
namespace {

std::atomic<std::size_t> thread_limit{0};
thread_local bool inside_loop = false;

std::size_t available_cores() {
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return static_cast<std::size_t>(CPU_COUNT(&allowed));
    }
    return std::max(1U, std::thread::hardware_concurrency());
}

}  // namespace

void set_thread_limit(std::size_t threads) { thread_limit = threads; }

void detail::run_workers(std::size_t tasks, std::atomic<std::size_t>& next,
                         const std::function<void()>& worker) {
    if (tasks == 0) return;
    if (inside_loop || tasks == 1) return worker();

    std::exception_ptr failure;
    std::mutex failure_lock;
    const auto guarded = [&] {
        inside_loop = true;
        try {
            worker();
        } catch (...) {
            next = tasks;
            const std::lock_guard lock(failure_lock);
            if (!failure) failure = std::current_exception();
        }
        inside_loop = false;
    };

    const std::size_t limit = thread_limit;
    const std::size_t threads = std::min(tasks, limit == 0 ? available_cores() : limit);
    std::vector<std::thread> helpers;
    helpers.reserve(threads);
    while (helpers.size() + 1 < threads) {
        try {
            helpers.emplace_back(guarded);
        } catch (const std::system_error&) {
            break;  // the threads that did start take the remaining tasks
        }
    }
    guarded();
    for (std::thread& helper : helpers) helper.join();
    if (failure) std::rethrow_exception(failure);
}

}  // namespace lnet
