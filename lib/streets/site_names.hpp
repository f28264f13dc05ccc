#pragma once

#include <set>
#include <string>

#include "streets/layout.hpp"
#include "streets/street_names.hpp"

namespace lnet {

/// Says where sites are.
class SiteNames {
public:
    /// Ids hold coordinates in `step`s.
    SiteNames(const Network& network, const Shapes& shapes, const Layout& layout,
              const StreetNames& streets, double step)
        : network_(network), shapes_(shapes), layout_(layout), streets_(streets), step_(step) {}

    [[nodiscard]] Point centre(Run cells) const;

    /// Empty if no road there has a name.
    [[nodiscard]] std::string street_name(Run cells) const;

    /// The street name, or else the place.
    [[nodiscard]] std::string name(Run cells) const;

    /// From a junction's place, or that of the fixed window in which a section has its middle.
    [[nodiscard]] std::string id(Run cells) const;

private:
    const Network& network_;
    const Shapes& shapes_;
    const Layout& layout_;
    const StreetNames& streets_;
    double step_;
};

/// Keeps the ids of a list apart.
class UniqueIds {
public:
    /// The id itself if it is free, else the id with so many b's that it is.
    [[nodiscard]] std::string claim(std::string id) {
        while (!taken_.insert(id).second) id += "b";
        return id;
    }

private:
    std::set<std::string> taken_;
};

}  // namespace lnet
