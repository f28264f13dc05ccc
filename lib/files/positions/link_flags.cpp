#include "positions/link_flags.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace lnet {
namespace {

/// Empty unless there are so many names, and none is blank.
std::vector<std::string> names_in(const std::string& text, std::size_t least, std::size_t most) {
    std::vector<std::string> names = split(text, ',');
    const auto is_blank = [](const std::string& name) { return trim(name).empty(); };
    if (names.size() < least || names.size() > most ||
        std::any_of(names.begin(), names.end(), is_blank))
        return {};
    names.resize(most);
    return names;
}

}  // namespace

LinkFlags::LinkFlags(const EventRequest& request) {
    if (!request.match.empty()) {
        const std::size_t equals = request.match.find('=');
        const std::vector<std::string> streets = names_in(request.match.substr(0, equals), 1, 2);
        if (equals != std::string::npos) road_name = request.match.substr(equals + 1);
        if (streets.empty() || road_name.empty())
            throw UsageError("--match takes COLUMN[,CROSS]=ROAD_COLUMN, as in street,cross=NAME");
        street = streets[0];
        cross_street = streets[1];
    }
    if (request.milepost.empty()) return;
    const std::size_t equals = request.milepost.find('=');
    const std::vector<std::string> ends = names_in(request.milepost.substr(equals + 1), 2, 2);
    if (equals == std::string::npos || ends.empty())
        throw UsageError("--milepost takes [COLUMN]=FROM,TO, as in milepost=BEG_MP,END_MP");
    milepost = request.milepost.substr(0, equals);
    from = ends[0];
    to = ends[1];
    if (!milepost.empty() && street.empty())
        throw UsageError("--milepost needs the route too: give --match COLUMN=ROAD_COLUMN");
}

}  // namespace lnet
