#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "document/document.hpp"

namespace lnet {

/// The different values of a column, in order, and which one each row has. Spellings that differ
/// only in case or padding are one value.
struct Categories {
    explicit Categories(const Column& column);
    /// Also warns if it took several spellings as one.
    Categories(const Column& column, const std::string& name, const Warn& warn);

    std::vector<std::string> names;
    std::vector<std::uint32_t> of_row;  ///< no_id for a null
};

/// The categories of a column of events or, for a name such as month, of that period of their
/// times. Periods with no event are categories too.
[[nodiscard]] Categories read_mark(const Document& document, const std::string& mark,
                                   const Warn& warn);

/// Which events have one of some values: "a", "a,b" or "a..b", in any case. A range wraps round if
/// it runs backwards, as 22..5 does. Throws DataError, listing the values, if one is not there.
[[nodiscard]] std::vector<bool> events_with(const Categories& mark, const std::string& values,
                                            const std::string& flag);

/// What --mark, --from and --to pick out.
struct MarkChoice {
    std::string mark, from, to;
};
/// Each event's part in a statistic of two types, as bits.
enum Role : std::uint8_t { no_role = 0, from_role = 1, to_role = 2 };

/// With no --to, the second type is all that are not of the first. With no --mark, every event has
/// both roles. Throws UsageError if the flags do not go together.
[[nodiscard]] std::vector<std::uint8_t> read_roles(const Document& document,
                                                   const MarkChoice& choice, const Warn& warn);

/// The items whose role has the bit.
template <typename Item>
[[nodiscard]] std::vector<Item> with_role(std::span<const Item> items,
                                          std::span<const std::uint8_t> roles, Role role) {
    std::vector<Item> chosen;
    for (std::size_t at = 0; at < items.size(); ++at) {
        if ((roles[at] & role) != 0) chosen.push_back(items[at]);
    }
    return chosen;
}

}  // namespace lnet
