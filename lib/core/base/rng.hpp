#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <utility>

namespace lnet {

/// Keeps apart the streams of one seed, so that a pattern drawn by lnet-sim never reappears
/// among the replicates that test it.
enum class Purpose : std::uint64_t { pattern, replicate, design };

/// One of 2^64 independent random streams of a seed: Philox (Salmon et al. 2011).
class Rng {
public:
    using result_type = std::uint64_t;

    explicit Rng(std::uint64_t seed, Purpose purpose = Purpose::pattern, std::uint64_t stream = 0)
        : seed_(seed), purpose_(purpose), stream_(stream) {}

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
    result_type operator()() {
        if (used_ == block_.size()) refill();
        return block_[used_++];
    }

    /// In [0, 1).
    double uniform() { return static_cast<double>((*this)() >> 11U) * 0x1p-53; }
    double uniform(double low, double high) { return low + (high - low) * uniform(); }
    /// In 0 .. count - 1.
    std::size_t below(std::size_t count) {
        // The high half of a product (Lemire 2019). Its bias, count / 2^64, is beyond detection.
        return static_cast<std::size_t>(static_cast<Wide>((*this)()) * count >> 64U);
    }
    /// Two indices from one random word, if the count is small enough to keep the bias negligible.
    std::array<std::uint32_t, 2> two_below(std::uint32_t count) {
        const Wide first = static_cast<Wide>((*this)()) * count;
        const std::uint64_t rest =
            count < (1U << 20U) ? static_cast<std::uint64_t>(first) : (*this)();
        return {static_cast<std::uint32_t>(first >> 64U),
                static_cast<std::uint32_t>(static_cast<Wide>(rest) * count >> 64U)};
    }
    /// Fisher-Yates, since std::shuffle differs between standard libraries.
    template <typename Items>
    void shuffle(Items& items) {
        for (std::size_t last = items.size(); last > 1; --last)
            std::swap(items[last - 1], items[below(last)]);
    }
    double normal();
    std::size_t poisson(double mean);
    std::size_t binomial(std::size_t trials, double chance);

private:
    __extension__ using Wide = unsigned __int128;

    void refill();

    std::uint64_t seed_;
    Purpose purpose_;
    std::uint64_t stream_;
    std::uint64_t blocks_drawn_ = 0;
    std::array<std::uint64_t, 4> block_{};
    std::size_t used_ = block_.size();
};

}  // namespace lnet
