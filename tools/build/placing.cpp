#include "placing.hpp"

#include <algorithm>

#include "assemble/road_measures.hpp"
#include "assemble/roles.hpp"
#include "base/text.hpp"
#include "columns/place_names.hpp"
#include "ingest/measures.hpp"
#include "linkage/named_roads.hpp"

namespace lnet::build {
namespace {

/// Nearly every accident on a road is recorded within this many metres of its line.
constexpr double tight_snap = 20.0;
/// Fewer rows than this prove nothing.
constexpr std::size_t least_evidence = 20;

/// Up to about `most` of the rows with that fate, evenly spread.
std::vector<RowOfFile> sample_rows(const std::vector<EventFile>& files, Fate fate,
                                   std::size_t most) {
    std::size_t count = 0;
    for (const EventFile& file : files)
        count += static_cast<std::size_t>(std::ranges::count(file.fates, fate));
    std::vector<RowOfFile> rows;
    std::size_t seen = 0;
    for (const EventFile& file : files) {
        for (const std::size_t row : file.rows_with(fate)) {
            if (seen++ % (1 + count / most) == 0) rows.push_back({file.index, row});
        }
    }
    return rows;
}

/// Some events, with the columns that all their files have.
struct SampledEvents {
    std::vector<EdgeId> edges;
    Table cells;

    explicit SampledEvents(const std::vector<EventFile>& files) {
        const std::vector<RowOfFile> rows = sample_rows(files, Fate::kept, 400);
        if (rows.size() < least_evidence) return;
        std::vector<std::vector<std::string>> headings;
        headings.reserve(files.size());
        for (const EventFile& file : files) headings.push_back(file.layer.sheet.cells.names());
        for (const auto [file, row] : rows) edges.push_back(files[file].snaps[row].location.edge);
        for (const std::string& name : headings[rows[0].file]) {
            std::vector<const Column*> columns;
            for (const EventFile& file : files) {
                if (const std::optional<std::string> own = match_name(headings[file.index], name))
                    columns.push_back(&file.layer.sheet.cells[*own]);
                else if (file.fates.empty())
                    columns.push_back(nullptr);
            }
            // The flags put these marks between names.
            if (columns.size() < files.size() || name.find_first_of(",=") != std::string::npos)
                continue;
            Column texts(Column::Kind::text);
            for (const auto [file, row] : rows) texts.push_text(columns[file]->as_text(row));
            cells.set(name, std::move(texts));
        }
    }

    /// Numbered streets would agree with any column of small numbers.
    [[nodiscard]] std::vector<std::string> naming_columns() const {
        std::vector<std::string> names = cells.names();
        std::erase_if(names, [&](const std::string& name) {
            std::size_t words = 0;
            for (std::size_t at = 0; at < edges.size(); ++at) {
                const std::string_view text = cells[name].text(at);
                words += std::ranges::any_of(text, is_letter) && text.size() > 2 ? 1U : 0U;
            }
            return words < least_evidence / 2 && !has_role(name, "route");
        });
        return names;
    }
};

struct StreetLink {
    std::string street, cross, road_name;
    std::size_t agreeing = 0;
};

/// The column whose streets most often meet those of another.
std::string crossing_column(const SampledEvents& sample, const std::vector<std::string>& columns,
                            const std::string& street, const NamedRoads& roads) {
    std::string best;
    std::size_t most = least_evidence / 2;
    for (const std::string& name : columns) {
        std::size_t filled = 0, meeting = 0;
        for (std::size_t at = 0; name != street && at < sample.edges.size(); at += 2) {
            const std::string_view cross = sample.cells[name].text(at);
            if (is_null_word(cross)) continue;
            ++filled;
            if (!roads.junctions(roads.find(sample.cells[street].text(at)), roads.find(cross), 0.0)
                     .empty())
                ++meeting;
        }
        if (meeting <= most || meeting * 2 <= filled) continue;
        best = name;
        most = meeting;
    }
    return best;
}

StreetLink link_by_names(const SampledEvents& sample, const std::vector<std::string>& columns,
                         const Document& document, const std::string& road_name) {
    const NamedRoads roads(document, road_name);
    StreetLink link{{}, {}, road_name};
    for (const std::string& name : columns) {
        std::size_t agreeing = 0;
        for (std::size_t at = 0; at < sample.edges.size(); ++at) {
            if (roads.is_on(sample.edges[at], roads.find(sample.cells[name].text(at)))) ++agreeing;
        }
        if (agreeing <= link.agreeing || agreeing * 2 <= sample.edges.size()) continue;
        link.street = name;
        link.agreeing = agreeing;
    }
    if (link.agreeing > 0) link.cross = crossing_column(sample, columns, link.street, roads);
    return link;
}

/// For --milepost: nine in ten of the events' measures must be within those of their lines.
std::string link_by_measures(const SampledEvents& sample, const Table& edges) {
    std::vector<std::pair<std::string, std::vector<double>>> starts, ends;
    const std::vector<std::size_t> rows(sample.edges.begin(), sample.edges.end());
    for (const auto& [name, column] : edges.entries()) {
        if (name.starts_with("build_") || !has_role(name, "measure")) continue;
        (has_role(name, "measure_end") ? ends : starts)
            .emplace_back(name,
                          read_measures(column.select(rows), {.usual = evident_mark(column)}));
    }
    for (const auto& [name, column] : sample.cells.entries()) {
        if (!has_role(name, "measure")) continue;
        const std::vector<double> own = read_measures(column, {.usual = evident_mark(column)});
        for (const auto& [from, first] : starts) {
            for (const auto& [to, last] : ends) {
                std::size_t given = 0, within = 0;
                for (std::size_t at = 0; at < own.size(); ++at) {
                    given += own[at] > 0.0 ? 1U : 0U;
                    if (own[at] > 0.0 && (own[at] - first[at]) * (last[at] - own[at]) >= 0.0)
                        ++within;
                }
                if (within >= least_evidence && within * 10 >= given * 9)
                    return fmt::format("{}={},{}", name, from, to);
            }
        }
    }
    return {};
}

}  // namespace

std::optional<double> drop_side_streets(std::vector<EventFile>& files, const Snapper& snapper) {
    std::size_t close = 0, near = 0, off = 0, too_far = 0;
    for (const EventFile& file : files) {
        too_far += static_cast<std::size_t>(std::ranges::count(file.fates, Fate::too_far));
        for (const std::size_t row : file.rows_with(Fate::kept)) {
            const double moved = file.snaps[row].distance;
            ++(moved > tight_snap ? off : moved > tight_snap / 2.0 ? near : close);
        }
    }
    // Errors of position thin out with distance, whereas side streets go on.
    if (off < least_evidence || off * 20 < close + near + off || near * 3 > close)
        return std::nullopt;
    const std::vector<RowOfFile> dropped = sample_rows(files, Fate::too_far, 2000);
    const auto beyond = std::ranges::count_if(dropped, [&](RowOfFile at) {
        const Point point = files[at.file].reading.points[at.row];
        return snapper.index().nearest(point, 2.0 * snapper.limit()).has_value();
    });
    if (static_cast<std::size_t>(beyond) * too_far * 3 <= off * dropped.size()) return std::nullopt;
    for (EventFile& file : files) {
        for (const Fate fate : {Fate::kept, Fate::beyond_end}) {
            for (const std::size_t row : file.rows_with(fate)) {
                if (file.snaps[row].distance > tight_snap) file.fates[row] = Fate::too_far;
            }
        }
    }
    return tight_snap;
}

void infer_links(const std::vector<EventFile>& files, Roads& roads, EventRequest& request,
                 const Warn& warn) {
    const SampledEvents sample(files);
    const std::vector<std::string> columns = sample.naming_columns();
    if (columns.empty()) return;
    const std::string street_names = street_name_column(roads.document);
    StreetLink best;
    for (const std::string& name : roads.document.table("edges").names()) {
        if (name != street_names && !has_role(name, "route")) continue;
        StreetLink link = link_by_names(sample, columns, roads.document, name);
        if (link.agreeing > best.agreeing) best = std::move(link);
    }
    if (best.agreeing == 0) return;
    request.match = fmt::format("{}{}{}={}", best.street, best.cross.empty() ? "" : ",", best.cross,
                                best.road_name);
    if (!request.milepost.empty()) return;
    request.milepost = link_by_measures(sample, roads.document.table("edges"));
    if (request.milepost.empty() || roads.document.has_column("edges", measure_from)) return;
    const LinkFlags flags(request);
    measure_document(roads.document, flags, warn);
    roads.summary.set("measures", flags.from + "," + flags.to);
}

}  // namespace lnet::build
