#include "nulls/dated_null.hpp"

#include <array>
#include <numeric>

#include "columns/open_roads.hpp"

namespace lnet {
namespace {

/// Events on roads that are shut swap their dates with others, where that suits both.
void swap_to_open_dates(const ChangingRoads& roads, std::span<const Days> days, DatedPattern& drawn,
                        Rng& rng) {
    const auto suits = [&](std::size_t event, std::size_t other) {
        return roads.is_open(drawn.events[event], days[drawn.donors[other]]);
    };
    for (std::size_t event = 0; event < drawn.events.size(); ++event) {
        if (suits(event, event) || roads.share(drawn.events[event]) == 0.0) continue;
        for (int tries = 0; tries < 2000; ++tries) {
            const std::size_t other = rng.below(drawn.events.size());
            if (!suits(event, other) || !suits(other, event)) continue;
            std::swap(drawn.donors[event], drawn.donors[other]);
            break;
        }
    }
}

/// Events on roads that are shut take other places of the null. One on a junction stays on one,
/// unless that proves hard.
void move_to_open_roads(const NullModel& null, const ChangingRoads& roads,
                        std::span<const Days> days, DatedPattern& drawn, Rng& rng) {
    constexpr int patience = 10'000, most_tries = 1'000'000;
    const auto is_vertex = [&](Location at) { return roads.network().vertex_at(at) != no_id; };
    std::array<std::vector<Location>, 2> spare;  // inside edges, and on vertices
    for (std::size_t event = 0; event < drawn.events.size(); ++event) {
        Location& place = drawn.events[event];
        const Days date = days[drawn.donors[event]];
        bool on_vertex = is_vertex(place);
        for (int tries = 1; !roads.is_open(place, date); ++tries) {
            if (tries == most_tries) {
                throw DataError("the null {} has next to no road that was open on {}", null.name,
                                date_text(date.first));
            }
            if (tries % patience == 0) on_vertex = !on_vertex;
            std::vector<Location>& own = spare.at(on_vertex ? 1 : 0);
            if (!own.empty()) {
                place = own.back();
                own.pop_back();
                continue;
            }
            std::vector<Location> more = null.draw(rng);
            rng.shuffle(more);
            for (std::vector<Location>& some : spare) some.clear();
            for (const Location other : more) spare.at(is_vertex(other) ? 1 : 0).push_back(other);
            if (own.empty()) on_vertex = !on_vertex;
        }
    }
}

}  // namespace

bool is_null_of_rates(const Document& document, const std::string& name) {
    if (name.starts_with("intensity:") || name.starts_with("junction:"))
        return is_rate_while_open(document, name.substr(name.find(':') + 1));
    return name.empty() || name == "csr" || name == "junction" || name == "independent";
}

Warn dated_null_warner(const Document& document, const DatedEvents* dated, const std::string& name,
                       const Warn& warn) {
    if (dated == nullptr || !is_null_of_rates(document, name)) return warn;
    return [warn](const std::string& warning) {
        if (warning != undated_null_warning) warn(warning);
    };
}

DatedPattern draw_dated(const NullModel& null, bool is_of_rates, const ChangingRoads& roads,
                        std::span<const Days> days, Rng& rng) {
    DatedPattern drawn{null.draw(rng), std::vector<std::uint32_t>(days.size()), {}};
    std::iota(drawn.donors.begin(), drawn.donors.end(), 0U);
    // Under these two, the events begin with their own dates.
    const bool stays = null.kind == NullModel::Kind::relabel;
    const bool keeps_dates = null.kind == NullModel::Kind::independent_types;
    if (!stays && !keeps_dates)
        drawn.donors = shuffled_marks(drawn.donors, drawn.events.size(), rng);
    if (!is_of_rates) swap_to_open_dates(roads, days, drawn, rng);
    move_to_open_roads(null, roads, days, drawn, rng);
    if (!is_of_rates) roads.shuffle(drawn.events, days, drawn.donors, rng);
    for (const std::uint32_t donor : drawn.donors) drawn.days.push_back(days[donor]);
    return drawn;
}

}  // namespace lnet
