#include "sparse/ordering.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

namespace lnet {

std::vector<std::uint32_t> minimum_degree_ranks(std::size_t size,
                                                std::span<const Coupling> couplings) {
    if (size == 0) return {};
    const auto side = static_cast<Eigen::Index>(size);
    Eigen::SparseMatrix<float> lower(side, side);
    {
        std::vector<Eigen::Triplet<float>> entries;
        entries.reserve(size + couplings.size());
        for (std::size_t row = 0; row < size; ++row) entries.emplace_back(row, row, 1.0F);
        for (const Coupling& entry : couplings) {
            entries.emplace_back(std::max(entry.first, entry.second),
                                 std::min(entry.first, entry.second), 1.0F);
        }
        lower.setFromTriplets(entries.begin(), entries.end());
    }
    Eigen::AMDOrdering<int>::PermutationType order;
    Eigen::AMDOrdering<int>()(lower.selfadjointView<Eigen::Lower>(), order);
    std::vector<std::uint32_t> rank(size);
    for (std::uint32_t at = 0; at < size; ++at)
        rank[static_cast<std::size_t>(order.indices()[at])] = at;
    return rank;
}

}  // namespace lnet
