#pragma once

#include "document/document.hpp"
#include "methods/hotspots/layout.hpp"

namespace lnet {

/// Says where sites are.
class SiteNames {
public:
    /// `column` of edges holds the street names; it may be empty. Ids hold coordinates in `step`s.
    SiteNames(const Document& document, const Layout& layout, const std::string& column,
              double step);

    [[nodiscard]] Point centre(Run cells) const;

    /// Empty if no road there has a name.
    [[nodiscard]] std::string street_name(Run cells) const;

    /// The street name, or else the place.
    [[nodiscard]] std::string name(Run cells) const;

    /// From a junction's place, or that of the fixed window in which a section has its middle.
    [[nodiscard]] std::string id(Run cells) const;

private:
    [[nodiscard]] std::string street(EdgeId edge) const;
    [[nodiscard]] std::vector<std::string> streets_at(std::span<const VertexId> vertices) const;

    const Document& document_;
    const Layout& layout_;
    const Column* names_;
    double step_;
};

}  // namespace lnet
