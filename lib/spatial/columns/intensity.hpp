#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "document/document.hpp"
#include "network/surface.hpp"

namespace lnet {

/// What the estimate in a result's columns is an intensity of. By default: of all the document's
/// events, each counted once, over their whole period.
struct IntensityOf {
    enum class Junctions : std::uint8_t {
        none,    ///< they have no mass of their own
        apart,   ///< their masses are in vertices.PREFIX_mass, and the lixels lack them
        spread,  ///< their masses are spread over the lixels of their arms
    };

    /// What follows the result's prefix in the names of the columns that are intensities.
    std::vector<std::string> suffixes{""};
    std::string events = {};  ///< which, if not all: a condition such as "mode = 'bike'"
    std::string weight = {};  ///< the column by which they were weighted
    std::string period = {};  ///< in words, if it is not that of the events
    Junctions junctions = Junctions::none;
    /// The mark, if each event has the intensity of its own type, and the lixels that of all.
    std::string types = {};
    bool types_differ = false;  ///< in shape, and not only in rate
    /// If the main column is log-linear in covariates that were not made from the events.
    std::string formula = {};

    /// Records it in the result's summary, for the tools that follow.
    void declare(Result& result) const;
    /// Such as "weighted by harm"; empty if it counts just the document's events.
    [[nodiscard]] std::string qualifiers() const;
};

/// Where a column that may serve as an intensity or a covariate came from.
struct IntensityOrigin {
    /// Looks among the columns of lixels and edges, and then of events.
    IntensityOrigin(const Document& document, const std::string& column);

    std::string result;  ///< empty for an input column
    std::string main_column;
    bool is_from_events = false;
    std::optional<IntensityOf> intensity;  ///< if the column is one of its result's intensities
    bool is_by_product = false;            ///< of an intensity, such as a residual or a share
};

/// Those of some columns that were made from the document's events.
[[nodiscard]] std::vector<std::string> made_from_events(const Document& document,
                                                        std::vector<std::string> columns);

/// A numeric column with no null and nothing negative. Throws DataError, naming the row.
[[nodiscard]] const std::vector<double>& non_negative_column(const Document& document,
                                                             const std::string& table,
                                                             const std::string& column);

/// The table that holds the column as a function on the network: "lixels", another result's
/// lixels, "edges", or nothing.
[[nodiscard]] std::string surface_table(const Document& document, const std::string& column);

/// A column of lixels or edges as it stands, without any masses of junctions.
/// Throws DataError if it is not there, is zero everywhere, or has a null or negative value.
[[nodiscard]] Surface read_along_roads(const Document& document, const std::string& column);

/// What a result expects on each vertex itself; empty unless the column keeps that apart.
[[nodiscard]] std::vector<double> junction_masses(const Document& document,
                                                  const std::string& column);

/// The column with the masses of junctions. Each is shared among the tips of its arms, which are
/// so short that a place on one is on the junction.
[[nodiscard]] Surface read_surface(const Document& document, const std::string& column);
/// The same, scaled so that its integral is `total`.
[[nodiscard]] Surface read_surface(const Document& document, const std::string& column,
                                   double total);

[[nodiscard]] Surface scaled_to(const Network& network, const Surface& surface, double total);

/// For a tool that takes a column's shape as that of the events' intensity. Warns if it is an
/// intensity of something else, and throws DataError if it is a by-product.
void check_intensity(const Document& document, const std::string& column, const Warn& warn);

/// The column, checked and scaled to the number of events.
[[nodiscard]] Surface read_intensity(const Document& document, const std::string& column,
                                     const Warn& warn);

}  // namespace lnet
