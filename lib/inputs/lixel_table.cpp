#include "inputs/lixel_table.hpp"

#include "document/network_tables.hpp"
#include "network/lixels.hpp"

namespace lnet {

LixelTable::LixelTable(const Document& document, const Result& result, std::optional<double> wanted,
                       double usual) {
    const Table* const existing = document.find_table(name);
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
