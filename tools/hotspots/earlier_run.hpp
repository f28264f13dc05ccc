#pragma once

#include "site_list.hpp"

namespace lnet::hotspots {

/// The run in --previous, laid over today's roads by coordinates, for its road file may have been
/// another.
struct EarlierRun {
    /// Throws DataError if it is no such run, or its sites were cut to another size.
    EarlierRun(const Document& earlier, const SiteList& today, const std::string& result);

    struct Site {
        std::string id, name;
        Point centre;
        bool is_watched = false;
        std::optional<int> alerted = {};
    };
    struct Event {
        std::uint32_t site;   ///< of the earlier run, or no_id if it was not listed
        std::uint32_t today;  ///< the site that now has its place, or no_id
        std::optional<Moment> time;
    };

    std::vector<Site> sites;
    std::vector<Event> events;
    std::optional<int> last;
    /// The flags of the model that differ from today's.
    std::vector<std::string> differences;
    bool has_todays_model = false;  ///< by its flags, and by the version that made it
};

}  // namespace lnet::hotspots
