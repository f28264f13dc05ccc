#include "listing.hpp"

namespace lnet::dist {
namespace {

struct Other {
    double distance;
    std::uint32_t id;
};

/// By distance and, where that ties, by number.
void rank(std::vector<Other>& others, double tolerance) {
    std::sort(others.begin(), others.end(),
              [](const Other& a, const Other& b) { return a.distance < b.distance; });
    for (auto first = others.begin(); first != others.end();) {
        const auto last = std::find_if(first, others.end(), [&](const Other& other) {
            return other.distance > first->distance + tolerance;
        });
        std::sort(first, last, [](const Other& a, const Other& b) { return a.id < b.id; });
        first = last;
    }
}

/// `own` is the event's number among the targets, or no_id.
std::vector<Other> others_of(PairFinder& finder, const Groups<std::uint32_t>& members,
                             std::size_t total, Location event, std::uint32_t own,
                             const Options& request) {
    const double radius = request.within.value_or(infinity);
    const std::size_t wanted = request.nearest ? *request.nearest + (own == no_id ? 0 : 1) : total;
    std::vector<Other> others;
    for (std::uint32_t id = 0; id < total && request.pairs; ++id) others.push_back({missing, id});
    for (const Pair& pair : request.nearest && !request.within
                                ? finder.nearest(event, wanted)
                                : finder.within(event, radius, Weighing::none)) {
        for (const std::uint32_t id :
             members[pair.site].first(std::min(wanted, members[pair.site].size()))) {
            (request.pairs ? others[id] : others.emplace_back()) = {pair.distance, id};
        }
    }
    std::erase_if(others, [&](const Other& other) { return other.id == own; });
    if (!request.pairs) rank(others, finder.tolerance());
    others.resize(std::min(others.size(), request.nearest.value_or(total)));
    return others;
}

}  // namespace

std::size_t for_each_batch(const Metric& metric, std::span<const Location> events, EventDates dates,
                           const std::vector<Location>* targets, const Options& request,
                           const std::function<void(const Table&)>& take) {
    const std::span<const Location> all = targets != nullptr ? *targets : events;
    const Sites sites = find_sites(metric.network(), all);
    const Groups<std::uint32_t> members = sites.members();
    const FinderFactory finders = metric.finders(sites, request.within.value_or(infinity));
    const DatedFinderFactory dated_finders =
        dates ? dates.paths->finders(sites, request.within.value_or(infinity)) : nullptr;
    const auto make_finders = [&] {
        return std::pair(finders(), dates ? dated_finders() : nullptr);
    };
    const std::size_t batch = std::max<std::size_t>(
        64, 1'000'000 / std::max<std::size_t>(1, request.nearest.value_or(
                                                     request.pairs ? all.size() : all.size() / 8)));
    std::size_t short_of_neighbours = 0;
    for (std::size_t first = 0; first == 0 || first < events.size(); first += batch) {
        std::vector<std::vector<Other>> rows(std::min(batch, events.size() - first));
        parallel_for(rows.size(), make_finders, [&](const auto& both, std::size_t at) {
            const auto event = static_cast<std::uint32_t>(first + at);
            const auto measure = [&](PairFinder& finder) {
                rows[at] = others_of(finder, members, all.size(), events[event],
                                     targets != nullptr ? no_id : event, request);
            };
            measure(*both.first);
            if (!dates || rows[at].empty()) return;
            // A road that is shut only lengthens a way, so it matters only if it is that near.
            const double reach = request.pairs ? infinity : rows[at].back().distance;
            if (!dates.paths->matter_within(events[event], reach)) return;
            both.second->search().set_date(dates.days[event]);
            measure(*both.second);
        });
        Column event, other, distance;
        for (std::size_t at = 0; at < rows.size(); ++at) {
            short_of_neighbours +=
                !request.within && rows[at].size() < request.nearest.value_or(0) ? 1U : 0U;
            for (const Other& row : rows[at]) {
                event.push_number(as_double(first + at));
                other.push_number(row.id);
                distance.push_number(row.distance);
            }
        }
        Table table;
        table.set("event", std::move(event));
        table.set("other", std::move(other));
        table.set("distance", std::move(distance));
        take(table);
    }
    return short_of_neighbours;
}

}  // namespace lnet::dist
