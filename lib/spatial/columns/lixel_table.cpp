#include "columns/lixel_table.hpp"

#include "document/network_tables.hpp"
#include "network/lixels.hpp"

namespace lnet {
namespace {

/// Storing a result drops the earlier one of its name, along with any lixels that only it used.
bool outlasts(const Document& document, const Result& result) {
    const Table* const lixels = document.find_table("lixels");
    if (lixels == nullptr) return false;
    std::size_t own = 0;
    for (const std::string& column : lixels->names())
        own += document.owner_of("lixels", column) == result.name() ? 1U : 0U;
    return own == 0 || lixels->entries().size() - own > 3;
}

}  // namespace

LixelTable::LixelTable(const Document& document, const Result& result, std::optional<double> wanted,
                       double usual) {
    const Table* const existing = outlasts(document, result) ? document.find_table(name) : nullptr;
    if (existing == nullptr || wanted)
        lixels = cut_lixels(document.network(), wanted.value_or(usual));
    if (existing == nullptr) return;

    std::vector<Stretch> shared = read_stretches(document.network(), *existing, name);
    const auto same = [](const Stretch& a, const Stretch& b) {
        return a.edge == b.edge && a.start == b.start && a.end == b.end;
    };
    is_new =
        wanted && !std::equal(shared.begin(), shared.end(), lixels.begin(), lixels.end(), same);
    if (is_new) {
        name = result.name() + "_lixels";
    } else {
        lixels = std::move(shared);
    }
}

void LixelTable::add_to(Result& result) const {
    if (is_new) result.tables.push_back({name, stretch_table(lixels)});
}

}  // namespace lnet
