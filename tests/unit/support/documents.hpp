#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "document/document.hpp"

namespace lnet::test {

/// Straight edges, in planar numbers.
[[nodiscard]] Document make_document(const Network& network, std::span<const Location> events);

/// Independent and uniform, on a network whose edges are equally long. It shares no code with the
/// null models that are tested on it.
[[nodiscard]] std::vector<Location> uniform_events(const Network& network, std::size_t count,
                                                   std::uint64_t seed);

}  // namespace lnet::test
