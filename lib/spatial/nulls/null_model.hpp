#pragma once

#include <optional>
#include <string>

#include "base/error.hpp"
#include "document/document.hpp"
#include "network/surface.hpp"
#include "simulate/sampler.hpp"

namespace lnet {

/// What a test compares the events with.
struct NullModel {
    enum class Kind {
        csr,        ///< independent and uniform
        intensity,  ///< independent, with the density of a column
        junction,
        relabel,            ///< the events stay, and their marks or times are shuffled
        independent_types,  ///< each event keeps its mark, and each type its clustering
        other,
    };

    Kind kind = Kind::csr;
    std::string name;   ///< as given to --null
    std::string words;  ///< completes "more clustered than ..."
    Process draw;
    /// For Kind::intensity; its integral is the number of events.
    std::optional<Surface> intensity;
    bool has_junction_masses = false;
    /// If the intensity was estimated from the events, one of these holds: the simulations allow
    /// for that (see FittedModel), or they do not.
    bool keeps_fit = false, holds_estimate = false;
    std::string details = {};      ///< sentences on what was fitted, if anything
    std::size_t on_junctions = 0;  ///< for Kind::junction, how many events it puts there

    /// Completes "more than ... would give".
    [[nodiscard]] std::string subject() const {
        return kind == Kind::csr ? "random events" : words;
    }

    /// Whether the events are independent of each other, so that counts are multinomial.
    [[nodiscard]] bool is_independent() const {
        return kind == Kind::csr || kind == Kind::intensity;
    }

    /// Whether tests for independent events hold without simulations. The junction null fixes one
    /// count, which makes them a little conservative.
    [[nodiscard]] bool has_known_tails() const {
        return is_independent() || kind == Kind::junction;
    }
};

/// The share of the events that are on junctions, if that is enough to refute a continuous null;
/// otherwise zero.
[[nodiscard]] double heaped_share(const Network& network, std::span<const Location> events);

/// The name of the null to use. It is the `stated` one, or else independent events, uniform or in
/// proportion to `column`. Unless `literal`, heaping on junctions selects the junction null, with a
/// warning.
[[nodiscard]] std::string usual_null(const Document& document, const std::string& stated,
                                     bool literal, const Warn& warn,
                                     const std::string& column = {});

/// Builds the null that --null names (csr if empty), for the document's events. Warns when a test
/// against it would mislead. Throws UsageError for an unknown name. `estimated_anew` is the
/// column, if any, by which the caller estimates the null's intensity again in each simulation.
[[nodiscard]] NullModel make_null(const Document& document, const std::string& name,
                                  const Warn& warn, const std::string& estimated_anew = {});

/// The same, for a statistic that takes "relabel" too.
[[nodiscard]] NullModel make_marked_null(const Document& document, const std::string& name,
                                         const Warn& warn, const std::string& estimated_anew = {});

/// Throws UsageError if the null's intensity was estimated from the events and stays fixed in the
/// simulations, for then a test has no known level.
void require_valid_test(const NullModel& null);

/// The marks of `count` simulated events: the observed ones in random order, repeated if more are
/// needed.
template <typename Mark>
[[nodiscard]] std::vector<Mark> shuffled_marks(std::vector<Mark> marks, std::size_t count,
                                               Rng& rng) {
    rng.shuffle(marks);
    for (std::size_t at = 0; marks.size() < count; ++at) marks.push_back(Mark(marks[at]));
    marks.resize(count);
    return marks;
}

/// Warns if enough events lie on vertices or on each other to refute any continuous null.
void warn_of_heaping(const Document& document, const NullModel& null, const Warn& warn);

}  // namespace lnet
