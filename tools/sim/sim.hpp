#pragma once

#include <cstdint>
#include <string>

#include "context/context.hpp"
#include "nulls/parameters.hpp"

namespace lnet::sim {

struct Options {
    std::string model;
    Parameters parameters = {};
    std::uint64_t seed = default_seed;
};

/// Whether it makes a network, or else only events. Throws UsageError if it is no model.
[[nodiscard]] bool is_network_model(const std::string& model);

/// A grid, tree or city, with events if the parameters ask for some.
[[nodiscard]] NewDocument simulate_network(const Options& options, Context& context);

/// Replaces the events, and so drops every result.
[[nodiscard]] NewDocument simulate_events(Document document, const Options& options,
                                          Context& context);

}  // namespace lnet::sim
