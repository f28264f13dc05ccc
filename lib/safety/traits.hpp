#pragma once

#include "methods/risk/share_tests.hpp"
#include "safety/study.hpp"

// What sorts of accident a place has, and which are commoner there than at its like.
namespace lnet::safety {

/// The events of a place. Junctions are compared with junctions, and other places with each other.
struct Members {
    std::span<const std::uint32_t> events;
    bool is_junction = false;
};

/// A sort of event: for each, 1 if it is of that sort, 0 if not, and -1 if that is not known.
struct Trait {
    std::string mark, value;
    std::vector<std::int8_t> of_event;
};

[[nodiscard]] std::vector<risk::ShareTrial> trials_of(std::span<const Members> sites,
                                                      const Trait& trait);

/// Adds the columns fatal and serious, if the events have a severity.
void add_severities(const Study& study, std::span<const Members> sites, Table& table);

/// Adds the column stands_out to a table of the places, which has their names, and to the result
/// the table of traits. Every time of day, season and mark is tried.
void add_traits(const Study& study, std::span<const Members> sites, double alpha, Table& table,
                Result& result);

}  // namespace lnet::safety
