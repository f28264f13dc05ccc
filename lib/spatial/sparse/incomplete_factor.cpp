#include "sparse/incomplete_factor.hpp"

#include <algorithm>
#include <utility>

#include "network/network.hpp"

namespace lnet {
namespace {

constexpr double negligible = 1e-13;

/// A sparse accumulator: the column being summed, and its nonzero rows so far.
class OpenColumn {
public:
    explicit OpenColumn(std::size_t size) : values_(size, 0.0), rows_(size + 1) {}

    /// Every term has the same sign, so a row is new exactly when it is still zero.
    void add(std::uint32_t row, double value) {
        rows_[count_] = row;
        count_ += values_[row] == 0.0 ? 1U : 0U;
        values_[row] += value;
    }

    /// Calls take(row, value) by rising row, and empties the column.
    template <typename Take>
    void close(const Take& take) {
        const std::span<std::uint32_t> rows(rows_.data(), std::exchange(count_, 0));
        std::sort(rows.begin(), rows.end());
        for (const std::uint32_t row : rows) take(row, std::exchange(values_[row], 0.0));
    }

private:
    std::vector<double> values_;
    std::vector<std::uint32_t> rows_;
    std::size_t count_ = 0;
};

}  // namespace

IncompleteFactor::IncompleteFactor(std::vector<double> masses,
                                   std::span<const Coupling> couplings) {
    const std::size_t size = masses.size();
    const Groups<std::pair<std::uint32_t, double>> given(size, [&](const auto& add) {
        for (const Coupling& entry : couplings) {
            if (entry.first != entry.second && entry.value < 0.0)
                add(std::min(entry.first, entry.second),
                    {std::max(entry.first, entry.second), entry.value});
        }
    });
    const std::vector<double> first_masses = masses;
    // Each finished column waits in the list of its next row.
    std::vector<std::uint32_t> waiting(size, no_id);
    std::vector<std::uint32_t> behind(size);
    std::vector<std::size_t> cursor(size);
    const auto enlist = [&](std::uint32_t column, std::size_t at) {
        cursor[column] = at;
        if (at < starts_[column + 1]) behind[column] = std::exchange(waiting[rows_[at]], column);
    };
    pivots_.reserve(size);
    starts_.reserve(size + 1);
    OpenColumn open(size);
    for (std::uint32_t column = 0; column < size; ++column) {
        for (const auto& [row, value] : given[column]) open.add(row, value);
        for (std::uint32_t next = waiting[column]; next != no_id;) {
            const std::uint32_t earlier = std::exchange(next, behind[next]);
            const std::size_t first = cursor[earlier];
            const std::size_t end = starts_[earlier + 1];
            masses[column] -= lower_[first] * masses[earlier];
            const double factor = -lower_[first] * pivots_[earlier];
            for (std::size_t at = first + 1; at < end; ++at)
                open.add(rows_[at], factor * lower_[at]);
            enlist(earlier, first + 1);
        }
        double pivot = masses[column];
        open.close([&](std::uint32_t row, double value) {
            if (-value < negligible * std::min(first_masses[row], first_masses[column])) return;
            rows_.push_back(row);
            lower_.push_back(value);
            pivot -= value;
        });
        for (std::size_t at = starts_.back(); at < lower_.size(); ++at) lower_[at] /= pivot;
        pivots_.push_back(pivot);
        starts_.push_back(rows_.size());
        enlist(column, starts_[column]);
    }
}

void IncompleteFactor::solve(std::span<double> values) const {
    for (std::size_t column = 0; column < values.size(); ++column) {
        const double own = values[column];
        for (std::size_t at = starts_[column]; at < starts_[column + 1]; ++at)
            values[rows_[at]] -= lower_[at] * own;
    }
    for (std::size_t column = values.size(); column-- > 0;) {
        double own = values[column] / pivots_[column];
        for (std::size_t at = starts_[column + 1]; at-- > starts_[column];)
            own -= lower_[at] * values[rows_[at]];
        values[column] = own;
    }
}

}  // namespace lnet
