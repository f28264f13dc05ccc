#include "linkage/covariates.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include "assemble/total_rows.hpp"
#include "base/file.hpp"
#include "base/length.hpp"
#include "base/text.hpp"
#include "columns/changing.hpp"
#include "gis/raster.hpp"
#include "ingest/positions.hpp"
#include "linkage/area_sampling.hpp"
#include "linkage/count_stations.hpp"
#include "linkage/junction_points.hpp"
#include "linkage/parallel_lines.hpp"
#include "streets/links.hpp"

namespace lnet {
namespace {

constexpr double usual_reach = 30.0;  // metres

std::size_t count_nulls(const Column& column) {
    std::size_t nulls = 0;
    for (std::size_t row = 0; row < column.size(); ++row) nulls += column.is_null(row) ? 1U : 0U;
    return nulls;
}

bool has_positions(const Row& names) { return !find_position_columns(names).empty(); }

void require_free_name(const Document& document, const char* table, const std::string& flag,
                       const std::string& name) {
    if (!document.has_column(table, name)) return;
    throw DataError("--{}: {} already has a column {}; choose another name", flag, table,
                    in_quotes(name));
}

/// FILE:LAYER:COLUMN names a layer too.
gis::LayerRequest take_layer_request(Covariate& covariate) {
    gis::LayerRequest request{gis::Geometry::polygons, "", "NAME=FILE:LAYER:COLUMN", has_positions};
    if (const std::size_t colon = covariate.column.find(':'); colon != std::string::npos) {
        request.name = covariate.column.substr(0, colon);
        covariate.column.erase(0, colon + 1);
    }
    request.or_any_with = [wanted = covariate.column.empty() ? covariate.name : covariate.column](
                              const Row& names) { return !value_columns(names, wanted).empty(); };
    return request;
}

std::string describe(const CarriedValues& carried, Unit unit) {
    std::string where = carried.street_column.empty()
                            ? "the nearest street"
                            : "the street named in " + carried.street_column;
    if (carried.under_other_names > 0)
        where += fmt::format(" (or, for {} whose name the roads lack, the road under it)",
                             with_commas(carried.under_other_names));
    return fmt::format(" Each went to {}, and was carried up to {} along it.", where,
                       length_text(std::round(carried.farthest), unit));
}

/// Lines with the same two ends, whichever way round, are counts of one road.
std::vector<CountSite> courses_of(const LinkedLayer& lines) {
    std::map<std::pair<Point, Point>, std::size_t> courses;
    std::vector<CountSite> sites;
    for (std::size_t part = 0; part < lines.layer.parts.size(); ++part) {
        const std::size_t row = lines.layer.feature_of_part[part];
        const auto line = lines.layer.parts[part];
        if (!lines.is_used(row) || line.empty() || (!sites.empty() && sites.back().row == row))
            continue;
        const std::size_t course =
            courses.try_emplace(std::minmax(line.front(), line.back()), courses.size())
                .first->second;
        sites.push_back({row, course, course});
    }
    return sites;
}

class Linker {
public:
    Linker(Roads& roads, const BuildRequest& request, const StreetNames& names)
        : roads_(roads), document_(roads.document), request_(request), names_(names) {}

    void add(Covariate covariate, const std::string& flag, const Warn& warn_all) {
        const bool is_at_junctions = flag == "junction-covariate";
        for (const char* table :
             is_at_junctions ? std::vector{"vertices"} : std::vector{"edges", "events"})
            require_free_name(document_, table, flag, covariate.name);
        std::vector<gis::Source> sources =
            gis::open_sources(covariate.path, request_.events.encodings);
        const std::string file = input_name(covariate.path);
        const Warn warn = [&](const std::string& warning) { warn_all(file + ": " + warning); };
        try {
            if (is_at_junctions) {
                add_at_junctions(covariate, std::move(sources), warn);
            } else if (sources.size() == 1 && gis::is_raster(sources[0])) {
                store_sampled(covariate, sample_raster(roads_, sources[0], covariate.column, warn),
                              warn);
            } else {
                const gis::LayerRequest wanted = take_layer_request(covariate);
                add_layer(covariate, gis::read_layer(std::move(sources), wanted, warn), warn);
            }
        } catch (const DataError& error) {
            throw DataError("{}: {}", file, error.what());
        }
    }

    /// After all the covariates, whose own names come first.
    void store_years(const Warn& warn) {
        for (auto& [name, by_year] : years_) {
            if (by_year.empty()) continue;
            const std::vector<std::string> columns = document_.table("edges").names();
            const auto taken =
                std::ranges::find_if(columns, [stem = to_lower(name)](const std::string& column) {
                    return to_lower(year_in_name(column).value_or(YearName{}).stem) == stem;
                });
            if (taken != columns.end()) {
                warn(fmt::format(
                    "{} is not given by year, since edges already has a column {}; choose another "
                    "name to have its years",
                    name, in_quotes(*taken)));
                continue;
            }
            for (auto& [year, values] : by_year)
                document_.set_column("edges", fmt::format("{}_{}", name, year), std::move(values));
            accounts.report.push_back(fmt::format(
                "{0} is also given by year, as {0}_{1} to {0}_{2}; a place that lacks a year has "
                "estimates for all, from its own values and the common trend.",
                name, by_year.begin()->first, by_year.rbegin()->first));
        }
    }

    CovariateAccounts accounts;

private:
    /// The index is made when a link first needs it, and serves them all.
    LinkRoads link_roads() {
        const Network& network = document_.network();
        if (!snapper_) {
            const double reach = request_.link_distance ? *request_.link_distance
                                 : document_.unit() == Unit::metre
                                     ? usual_reach
                                     : median_link_length(network) / 4.0;
            snapper_.emplace(network, document_.shapes(), reach);
        }
        return {network, document_.shapes(), snapper_->index(), names_, snapper_->limit()};
    }

    std::vector<Point> place_points(LinkedLayer& linked, const Warn& warn) {
        const Box box = bounding_box(link_roads().shapes.lines().points());
        const Target target{snapper_.value(), box, roads_.crs(), roads_.source_crs(),
                            !request_.roads.crs.empty() || roads_.kept_as_built};
        return linked.place_points(target, request_.events, warn);
    }

    /// Its own, or else the roads'. Nothing for planar roads.
    [[nodiscard]] std::optional<gis::Crs> crs_of(const gis::Layer& layer, const Warn& warn) const {
        const std::optional<gis::Crs> ours = roads_.crs();
        if (!ours) return std::nullopt;
        const Box box = bounding_box(layer.parts.points());
        const bool in_degrees = could_be_degrees(box.low) && could_be_degrees(box.high);
        std::optional<gis::Crs> theirs =
            layer.crs && (in_degrees || !layer.crs_is_assumed) ? layer.crs : roads_.source_crs();
        if (!layer.crs && in_degrees && theirs && !theirs->is_geographic())
            theirs = gis::Crs::wgs84();
        if (theirs) gis::check_datum_shift(*theirs, *ours, layer.parts.points(), warn);
        return theirs;
    }

    void add_layer(const Covariate& covariate, gis::Layer layer, const Warn& warn) {
        const NumberStyle style{request_.events.decimal, evident_mark(layer.sheet.cells)};
        const CovariateValues values(layer, covariate, style, request_.events.literal, warn);
        if (layer.geometry == gis::Geometry::polygons) {
            if (layer.parts.size() == 0)
                throw DataError("it is no raster, and holds no points, lines or polygons");
            const std::optional<gis::Crs> crs = crs_of(layer, warn);
            store_sampled(covariate,
                          sample_polygons(roads_, layer, crs, values.column_of(values.of_rows())),
                          warn);
            std::vector<CountSite> areas;
            for (std::size_t row = 0; row < values.of_rows().size(); ++row)
                areas.push_back({row, row, row});
            ByYear by_year = fill_years(values, areas, {});
            for (auto& [year, own] : by_year)
                own = sample_polygons(roads_, layer, crs, own).edges.numbers();
            years_[covariate.name] = std::move(by_year);
            return;
        }
        LinkedLayer linked(covariate.path, std::move(layer));
        if (!request_.events.literal) {
            for (const std::size_t row : find_total_rows(linked.layer.sheet, style, warn))
                linked.miss(row, Miss::total);
        }
        for (std::size_t row = 0; row < values.of_rows().size(); ++row) {
            if (std::isnan(values.of_rows()[row])) linked.miss(row, Miss::no_value);
        }
        CountDirections directions =
            values.are_counts() ? CountDirections(linked.layer.sheet.cells) : CountDirections();
        if (linked.layer.geometry == gis::Geometry::lines) {
            const std::optional<gis::Crs> ours = roads_.crs();
            if (const std::optional<gis::Crs> theirs = crs_of(linked.layer, warn); theirs && ours)
                gis::transform(*theirs, *ours, linked.layer.parts.points());
            std::vector<double> totals = values.of_rows();
            const std::vector<CountSite> courses = courses_of(linked);
            directions.add_opposites(courses, 0.0, totals);
            ByYear by_year = fill_years(values, courses, directions);
            for (auto& [year, own] : by_year) {
                CountDirections(directions).add_opposites(courses, 0.0, own);
                LinkedLayer again = linked;  // its rows are accounted for once, below
                own = values_along_edges(link_roads(), again, own);
            }
            store_linked(covariate, linked, values,
                         values_along_edges(link_roads(), linked, totals), directions.account());
            years_[covariate.name] = std::move(by_year);
            return;
        }
        const std::vector<Point> points = place_points(linked, warn);
        CarriedValues carried =
            carry_along_streets(link_roads(), linked, points, values, directions);
        const std::string how = describe(carried, document_.unit()) + directions.account();
        store_linked(covariate, linked, values, std::move(carried.of_edges), how);
        years_[covariate.name] = std::move(carried.by_year);
    }

    void add_at_junctions(const Covariate& covariate, std::vector<gis::Source> sources,
                          const Warn& warn) {
        const gis::LayerRequest wanted{gis::Geometry::points, covariate.column, "NAME=FILE:LAYER",
                                       has_positions};
        LinkedLayer linked(covariate.path, gis::read_layer(std::move(sources), wanted, warn));
        if (linked.layer.is_osm) keep_osm_points_named(covariate.name, linked);
        const std::vector<Point> points = place_points(linked, warn);
        std::vector<double> marks = mark_junctions(link_roads(), linked, points);
        settle(linked, "junction-covariate " + covariate.name);
        const auto marked = static_cast<std::size_t>(std::count(marks.begin(), marks.end(), 1.0));
        accounts.summary.set(covariate.name, linked.summary().set("junctions", marked));
        accounts.report.push_back(
            fmt::format("{}: {}. {} is 1 at {} of {}.", input_name(covariate.path),
                        linked.account(), covariate.name, with_commas(marked),
                        count_of(document_.network().junctions().size(), "junction")));
        document_.set_column("vertices", covariate.name, std::move(marks));
    }

    void settle(const LinkedLayer& linked, const std::string& link) const {
        linked.list_rejects(request_.events, link);
        if (linked.rows_with(Miss::none).empty())
            throw DataError("{}; check its column and its CRS, or raise --link-distance",
                            linked.account());
    }

    void store_linked(const Covariate& covariate, const LinkedLayer& linked,
                      const CovariateValues& values, std::vector<double> of_edges,
                      const std::string& how) {
        settle(linked, "covariate " + covariate.name);
        const Network& network = document_.network();
        double length = 0.0;
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge)
            length += std::isnan(of_edges[edge]) ? 0.0 : network.edge(edge).length;
        std::vector<double> of_events;
        of_events.reserve(document_.events().size());
        for (const Location event : document_.events()) of_events.push_back(of_edges[event.edge]);
        Sampled sampled{values.column_of(std::move(of_edges)),
                        values.column_of(std::move(of_events))};

        const std::size_t edges = sampled.edges.size() - count_nulls(sampled.edges);
        const double share = length / network.total_length();
        accounts.summary.set(covariate.name,
                             linked.summary().set("edges", edges).set("length_share", share));
        accounts.report.push_back(fmt::format(
            "{}: {}.{} {} is known{} for {} of {}, {} of the length.", input_name(covariate.path),
            linked.account(), how, covariate.name, values.are_text() ? ", as text," : "",
            with_commas(edges), count_of(network.edge_count(), "edge"), percent_text(share)));
        store(covariate, std::move(sampled));
    }

    void store_sampled(const Covariate& covariate, Sampled sampled, const Warn& warn) {
        const std::size_t edges = count_nulls(sampled.edges);
        const std::size_t events = count_nulls(sampled.events);
        if (edges == sampled.edges.size())
            throw DataError("it has no value on any road; check its extent and its CRS");
        if (edges + events > 0)
            warn(fmt::format("it has no value for {} and {}, which get null",
                             count_of(edges, "edge"), count_of(events, "event")));
        store(covariate, std::move(sampled));
    }

    void store(const Covariate& covariate, Sampled sampled) {
        document_.set_column("edges", covariate.name, std::move(sampled.edges));
        document_.set_column("events", covariate.name, std::move(sampled.events));
    }

    const Roads& roads_;
    Document& document_;
    const BuildRequest& request_;
    const StreetNames& names_;
    std::optional<Snapper> snapper_;
    std::map<std::string, ByYear> years_;
};

}  // namespace

Covariate Covariate::parse(const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == 0 || equals == std::string::npos || equals + 1 == text.size()) {
        throw UsageError("the covariate {} is not NAME=FILE", in_quotes(text));
    }
    Covariate covariate{text.substr(0, equals), text.substr(equals + 1), ""};
    std::error_code error;
    // The longest start that names a file is the file: paths may hold colons too.
    for (std::size_t end = covariate.path.size(); end > 0 && end != std::string::npos;
         end = covariate.path.rfind(':', end - 1)) {
        if (!std::filesystem::exists(covariate.path.substr(0, end), error)) continue;
        covariate.column = covariate.path.substr(std::min(end + 1, covariate.path.size()));
        covariate.path.resize(end);
        break;
    }
    return covariate;
}

CovariateAccounts add_covariates(Roads& roads, const BuildRequest& request,
                                 const StreetNames& names, const Warn& warn) {
    Linker linker(roads, request, names);
    for (const std::string& text : request.covariates)
        linker.add(Covariate::parse(text), "covariate", warn);
    for (const std::string& text : request.junction_covariates)
        linker.add(Covariate::parse(text), "junction-covariate", warn);
    linker.store_years(warn);
    return std::move(linker.accounts);
}

}  // namespace lnet
