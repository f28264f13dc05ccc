#include "assemble/event_file.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "assemble/event_times.hpp"
#include "assemble/headings.hpp"
#include "assemble/rejects.hpp"
#include "assemble/repeats.hpp"
#include "base/file.hpp"
#include "base/parallel.hpp"
#include "base/text.hpp"
#include "ingest/names.hpp"
#include "ingest/positions.hpp"
#include "positions/link_flags.hpp"

namespace lnet {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 12> fate_names{{
    {"kept", "kept"},
    {"filtered", "filtered out"},
    {"merged", "merged"},
    {"malformed", "with more cells than the header"},
    {"no_position", "with no position"},
    {"placeholder", "with a placeholder or impossible position"},
    {"too_far", "too far from a road"},
    {"beyond_end", "beyond the end of a road"},
    {"no_junction", "with no position and no single junction of their streets"},
    {"off_route", "with no position and a milepost that fits no one place"},
    {"other_component", "off the largest component"},
    {"closed_road", "on a road that was closed at the time"},
}};

/// Runs a step, with the file's name in front of what it has to say.
template <typename Step>
void on_file(const std::string& name, const Warn& warn, const Step& step) {
    try {
        step(Warn([&](const std::string& warning) { warn(name + ": " + warning); }));
    } catch (const DataError& error) {
        throw DataError("{}: {}", name, error.what());
    }
}

gis::LayerRequest layer_request(const EventRequest& request) {
    const auto is_header = [&request, flags = LinkFlags(request)](const Row& written) {
        const Row names = with_aliases(written, request.aliases);
        if (flags.gives_places() && match_name(names, flags.street)) return true;
        if (request.x.empty()) return !find_position_columns(names).empty();
        return match_name(names, request.x) && (request.y.empty() || match_name(names, request.y));
    };
    return {gis::Geometry::points, request.layer, request.advice("--events-layer"), is_header};
}

EventFile read_event_file(const std::string& path, const EventRequest& request,
                          const Warn& warn_all) {
    EventFile file;
    file.name = input_name(path);
    std::vector<gis::Source> sources = gis::open_sources(path, request.encodings);
    on_file(file.name, warn_all, [&](const Warn& warn) {
        file.layer = gis::read_layer(std::move(sources), layer_request(request), warn);
        const Sheet& sheet = file.layer.sheet;
        file.fates.assign(sheet.lines.size(), Fate::kept);
        for (const std::size_t row : sheet.overlong) file.fates[row] = Fate::malformed;
        restore_rejects(file, warn);
        file.style = {request.decimal, evident_mark(sheet.cells)};
    });
    return file;
}

/// Linked columns join the file's own only for the filter, so that none is taken for a position.
void filter_with_links(EventFile& file, const EventRequest& request, const Warn& warn) {
    if (request.where.empty() || file.linked.entries().empty())
        return apply_filter(file, request, warn);
    Table own = file.layer.sheet.cells;
    for (const auto& [name, column] : file.linked.entries())
        file.layer.sheet.cells.set(name, column);
    apply_filter(file, request, warn);
    file.layer.sheet.cells = std::move(own);
}

/// A table of casualties, or a layer of schools, is often named among the accidents' files.
Reading locate_among(const std::vector<EventFile>& files, const EventFile& file,
                     const EventRequest& request, const Target& target, const Warn& warn) {
    const auto has_positions = [](const EventFile& one) {
        return one.layer.parts.size() > 0 ||
               !find_position_columns(one.layer.sheet.cells.names()).empty();
    };
    const auto has_times = [](const EventFile& one) { return !one.time_columns.empty(); };
    try {
        Reading reading =
            locate(file.layer, file.rows_with(Fate::kept), request, file.style, target);
        if (!file.fates.empty() && !has_times(file) && std::ranges::any_of(files, has_times))
            warn(
                "it has no dates, unlike the other files, and its rows are kept as events; for "
                "traffic counts give it to --covariate, and for signals to --junction-covariate");
        return reading;
    } catch (const DataError& error) {
        if (has_positions(file) || std::ranges::none_of(files, has_positions)) throw;
        throw DataError(
            "{}\nIf its rows are casualties or vehicles, give --attach NAME={} --attach-by COLUMN",
            error.what(), file.name);
    }
}

Fate why_unplaced(const Reading& reading, std::size_t row) {
    if (!is_finite(reading.written[row])) return Fate::no_position;
    const Point written = reading.written[row];
    const bool is_filler = written.x == 0.0 || written.y == 0.0 ||
                           (written.x == written.y && written.x == std::floor(written.x));
    return !is_finite(reading.points[row]) || (is_filler && (reading.crs || written == Point{}))
               ? Fate::placeholder
               : Fate::too_far;
}

void snap_rows(EventFile& file, const std::vector<std::size_t>& rows, const Snapper& snapper,
               bool drop_beyond_end) {
    file.snaps.resize(file.fates.size());
    const Chunks chunks(rows.size());
    parallel_for(chunks.size(), [&](std::size_t chunk) {
        for (std::size_t at = chunks.begin(chunk); at < chunks.end(chunk); ++at) {
            const std::size_t row = rows[at];
            if (const std::optional<Snap> snap = snapper.snap(file.reading.points[row])) {
                file.snaps[row] = *snap;
                if (drop_beyond_end &&
                    snapper.overshoot(file.reading.points[row], snap->location) > longest_overshoot)
                    file.fates[row] = Fate::beyond_end;
            } else {
                file.fates[row] = why_unplaced(file.reading, row);
            }
        }
    });
}

}  // namespace

std::string_view fate_key(Fate fate) { return fate_names[static_cast<std::size_t>(fate)].first; }
std::string_view fate_words(Fate fate) { return fate_names[static_cast<std::size_t>(fate)].second; }

std::vector<std::size_t> EventFile::rows_with(Fate fate) const {
    std::vector<std::size_t> rows;
    for (std::size_t row = 0; row < fates.size(); ++row) {
        if (fates[row] == fate) rows.push_back(row);
    }
    return rows;
}

std::vector<EventFile> place_events(const EventRequest& request, const Target& target,
                                    const Warn& warn, const LinkRows& link) {
    std::vector<EventFile> files;
    files.reserve(request.paths.size());
    for (const std::string& path : request.paths) {
        EventFile& file = files.emplace_back(read_event_file(path, request, warn));
        file.index = files.size() - 1;
    }
    unify_headings(files, request, warn);
    for (EventFile& file : files)
        on_file(file.name, warn, [&](const Warn& own) { add_times(file, request, own); });
    warn_of_lacking_columns(files, warn);
    drop_stray_dates(files, warn);
    const auto link_and_filter = [&] {
        for (EventFile& file : files) {
            on_file(file.name, warn, [&](const Warn& warn_of_file) {
                link(file, warn_of_file);
                filter_with_links(file, request, warn_of_file);
            });
        }
    };
    // Positions are judged by the wanted rows, unless the condition needs whole accidents.
    const bool judges_accidents = contains(to_lower(request.where), "build_");
    if (!judges_accidents) link_and_filter();
    for (auto file = files.rbegin(); file != files.rend(); ++file) {
        on_file(file->name, warn, [&](const Warn& warn_of_file) {
            file->reading = locate_among(files, *file, request, target, warn_of_file);
            if (file->reading.crs && target.crs)
                gis::check_datum_shift(*file->reading.crs, *target.crs, file->reading.written,
                                       warn_of_file);
        });
    }
    find_accidents(files, request, warn);
    if (judges_accidents) link_and_filter();
    merge_repeats(files, request, warn);
    for (EventFile& file : files)
        snap_rows(file, file.rows_with(Fate::kept), target.snapper,
                  target.crs && !request.keep_beyond_end);
    return files;
}

}  // namespace lnet
