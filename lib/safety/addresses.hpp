#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "document/document.hpp"
#include "network/segment_index.hpp"
#include "streets/street_names.hpp"

namespace lnet::safety {

/// Where an event's row says that it happened.
struct Address {
    struct Street {
        std::string stem;  ///< as in StreetKey
        bool has_kind;     ///< such as Street or Rua; without one it may be a town or a landmark
    };
    std::vector<Street> streets;  ///< once each, in the order of the columns
    int house_number = 0;         ///< 0 if there is none
};

/// Reads the addresses in the events' columns, and compares them with the roads.
class Addresses {
public:
    /// Both must outlive it.
    Addresses(const Document& document, const StreetNames& names);

    /// Whether no column names streets.
    [[nodiscard]] bool empty() const { return street_columns_.empty(); }
    [[nodiscard]] Address of(std::uint32_t event);
    /// Whether a road of about that name passes within a square that reaches so far from the point.
    [[nodiscard]] bool is_near(const Address::Street& street, Point point, double reach);
    /// Whether some other column speaks of a parked vehicle or a car park.
    [[nodiscard]] bool mentions_parking(std::uint32_t event) const;

private:
    const Address& in_cell(std::string_view cell);

    const Document& document_;
    const StreetNames& names_;
    std::vector<const Column*> street_columns_, number_columns_, other_texts_;
    std::unordered_map<std::string_view, Address> cells_;
    std::unordered_map<std::string_view, std::string> road_stems_;
    std::optional<SegmentIndex> roads_;
    std::vector<SegmentId> found_;
};

}  // namespace lnet::safety
