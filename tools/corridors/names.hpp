#pragma once

#include "safety/places.hpp"

namespace lnet::corridors {

/// Adds the columns name, from and to. No two names are the same.
void add_names(const safety::Study& study, std::span<const safety::Section> sections, Table& table);

}  // namespace lnet::corridors
