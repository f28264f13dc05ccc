#include "safety/addresses.hpp"

#include <algorithm>
#include <charconv>

#include "base/known_words.hpp"
#include "base/text.hpp"
#include "columns/place_names.hpp"
#include "columns/reported_streets.hpp"
#include "ingest/street_key.hpp"

namespace lnet::safety {
namespace {

/// 12 for "12", "12a" and "12-14"; 0 if the text starts with no digit.
int leading_number(std::string_view text) {
    int number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return std::max(0, number);
}

/// Generous, so that Mass is Massachusetts and 42 is West 42.
bool are_alike(std::string_view a, std::string_view b) {
    return a == b || (std::min(a.size(), b.size()) > 1 && (contains(a, b) || contains(b, a)));
}

}  // namespace

Addresses::Addresses(const Document& document, const StreetNames& names)
    : document_(document), names_(names) {
    for (const Table::Entry& entry : document.table("events").entries()) {
        if (is_word_for("house_number_heading", join(words_in(entry.name), ""))) {
            number_columns_.push_back(&entry.column);
        } else if (holds_streets(entry)) {
            street_columns_.push_back(&entry.column);
        } else if (entry.column.kind() == Column::Kind::text) {
            other_texts_.push_back(&entry.column);
        }
    }
}

const Address& Addresses::in_cell(std::string_view cell) {
    const auto [known, is_new] = cells_.try_emplace(cell);
    Address& address = known->second;
    if (!is_new) return address;
    const std::vector<std::string> streets = streets_in_cell(cell);
    for (const std::string& street : streets) {
        const StreetKey key(street);
        address.streets.push_back({key.stem, key.stem != key.whole});
    }
    if (streets.empty()) return address;
    const std::vector<std::string> in_names = split(join(streets, " "), ' ');
    for (const std::string& token : split(cell.substr(0, cell.find_first_of(",;(")), ' ')) {
        if (address.house_number == 0 && std::ranges::count(in_names, token) == 0)
            address.house_number = leading_number(token);
    }
    return address;
}

Address Addresses::of(std::uint32_t event) {
    Address address;
    for (const Column* column : number_columns_) {
        if (address.house_number == 0 && !column->is_null(event))
            address.house_number = leading_number(trim(column->as_text(event)));
    }
    for (const Column* column : street_columns_) {
        const Address& part = in_cell(column->text(event));
        if (address.house_number == 0) address.house_number = part.house_number;
        for (const Address::Street& street : part.streets) {
            if (std::ranges::count(address.streets, street.stem, &Address::Street::stem) == 0)
                address.streets.push_back(street);
        }
    }
    return address;
}

bool Addresses::is_near(const Address::Street& street, Point point, double reach) {
    if (names_.empty()) return false;
    if (!roads_) roads_.emplace(document_.shapes().lines());
    found_.clear();
    roads_->find(Box{point, point}.widened(reach), found_);
    return std::ranges::any_of(found_, [&](SegmentId segment) {
        const auto [road, is_new] = road_stems_.try_emplace(names_.of(segment.line));
        if (is_new) road->second = StreetKey(road->first).stem;
        return are_alike(street.stem, road->second);
    });
}

bool Addresses::mentions_parking(std::uint32_t event) const {
    return std::ranges::any_of(other_texts_, [&](const Column* column) {
        return std::ranges::any_of(words_in(column->text(event)), [](const std::string& word) {
            return is_word_for("parking_word", word);
        });
    });
}

}  // namespace lnet::safety
