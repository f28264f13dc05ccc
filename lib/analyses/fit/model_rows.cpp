#include "analyses/fit/model_rows.hpp"

#include <algorithm>
#include <numeric>

#include "base/error.hpp"
#include "base/quadrature.hpp"
#include "base/spellings.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/open_roads.hpp"
#include "columns/period_lengths.hpp"
#include "network/lixels.hpp"
#include "network/sites.hpp"
#include "paths/dynamic_pattern.hpp"
#include "paths/rays.hpp"

namespace lnet::fit {
namespace {

constexpr std::size_t max_cells = 250'000'000;
constexpr std::size_t max_coefficients = 500;

struct Node {
    Location place;
    double weight;
    bool is_atom = false;
};

/// Where the number of events within the radius changes.
std::vector<Location> rims(const Document& document, double radius) {
    std::vector<Location> cuts;
    BoundedSearch search(document.network(), radius);
    for (const Location site : find_sites(document.network(), document.events()).locations) {
        search.run(site);
        for_each_ray(search, radius, [&](const Ray& ray) {
            if (ray.distance + ray.length >= radius - search.tolerance())
                cuts.push_back({ray.edge, ray.offset_after(ray.length)});
        });
    }
    return cuts;
}

/// One node integrates a constant exactly; x and y get Gauss's rule on each straight segment.
std::vector<Node> quadrature(const Document& document, const std::vector<std::string>& variables,
                             const RowOptions& options) {
    const Network& network = document.network();
    std::vector<Stretch> pieces = covariate_pieces(document, variables, infinity);
    if (std::isfinite(options.longest_piece))
        pieces = cut_at(std::move(pieces), midpoints(cut_lixels(network, options.longest_piece)),
                        network.tolerance());
    if (options.interaction_radius)
        pieces = cut_at(std::move(pieces), rims(document, *options.interaction_radius),
                        network.tolerance());
    std::vector<Node> nodes;
    if (std::any_of(variables.begin(), variables.end(), is_coordinate)) {
        const double extent = bounding_box(document.shapes().lines().points()).extent();
        for (const Segment& segment : document.shapes().segments(pieces)) {
            const double size = distance(segment.from, segment.to) / extent;
            for_each_node(size * 40.0,
                          size < 1e-3   ? 2
                          : size < 5e-3 ? 3
                                        : 5,
                          [&](double share, double weight) {
                              nodes.push_back(
                                  {segment.location_at(share), weight * segment.stretch.length()});
                          });
        }
    } else {
        for (const Stretch& piece : pieces) nodes.push_back({piece.middle(), piece.length()});
    }
    if (options.junction_mass) {
        for (const VertexId junction : network.junctions())
            nodes.push_back({network.location_of(junction), 1.0, true});
    }
    return nodes;
}

}  // namespace

ModelRows::ModelRows(const Document& document, const std::vector<std::string>& variables,
                     std::span<const Location> mapped, RowOptions options)
    : document_(document), options_(std::move(options)) {
    const Network& network = document.network();
    const std::span<const Location> events = document.events();
    std::vector<std::string> along_roads = variables;
    if (!options_.mark.empty()) {
        types_ = read_mark(document, options_.mark, options_.warn);
        days_ = period_lengths(document, options_.mark, *types_, options_.warn);
        std::erase(along_roads, options_.mark);
    }
    for (const std::string& name : along_roads) {
        if (document.has_column("edges", name))
            report_spellings(document.table("edges")[name], name, options_.warn);
    }
    const std::vector<Node> nodes = quadrature(document, along_roads, options_);
    if (types() > max_coefficients ||
        types() * types() * (nodes.size() + mapped.size()) > max_cells)
        throw DataError("--mark {} has {} types, too many for a network of this size",
                        in_quotes(options_.mark), types());
    for (std::size_t type = 0; type < types(); ++type) {
        for (const Node& node : nodes) {
            add(node.place, type, node.is_atom);
            weights_.push_back(node.weight);
        }
    }
    for (std::size_t event = 0; event < events.size(); ++event) {
        if (types_ && types_->of_row[event] == no_id)
            throw DataError(
                "events, row {}: {} is missing; leave such events out with lnet-build --where",
                event, in_quotes(options_.mark));
        const VertexId vertex = network.vertex_at(events[event]);
        add(events[event], types_ ? types_->of_row[event] : 0,
            options_.junction_mass && vertex != no_id && network.is_junction(vertex));
    }
    if (options_.interaction_radius) {
        DynamicPattern present(network, *options_.interaction_radius);
        for (const Location event : events) present.add(event);
        const Sites sites = find_sites(network, events);
        for (const Location place : places_)
            neighbours_.push_back(as_double(present.count_near(place)));
        for (std::size_t event = 0; event < events.size(); ++event) {
            if ((neighbours_[weights_.size() + event] +=
                 sites.events[sites.of_event[event]] - 1.0) > 0.0 &&
                options_.is_hard_core)
                throw DataError(
                    "event {} has another within --radius, which a hard core forbids; try --model "
                    "strauss",
                    event);
        }
        for (std::size_t node = 0; options_.is_hard_core && node < weights_.size(); ++node) {
            if (neighbours_[node] > 0.0) weights_[node] = 0.0;
        }
    }
    const std::vector<VertexId> junctions =
        options_.junction_mass ? network.junctions() : std::vector<VertexId>();
    for (std::size_t type = 0; type < types(); ++type) {
        for (const Location place : mapped) add(place, type, false);
        for (const VertexId junction : junctions) add(network.location_of(junction), type, true);
    }
    for (std::size_t row = 0; row < is_atom_.size(); ++row) {
        const VertexId vertex = network.vertex_at(places_[row]);
        if (vertex == no_id) continue;
        arms_.emplace_back(row, network.degree(vertex));
        for (const Arc& arc : network.arcs(vertex)) {
            places_.push_back({arc.edge(), arc.is_forward() ? 0.0 : arc.length});
            type_.push_back(std::size_t{type_[row]});
        }
    }
}

std::string ModelRows::unequal_periods() const {
    return types_ ? lnet::unequal_periods(*types_, days_) : "";
}

void ModelRows::add(Location place, std::size_t type, bool is_atom) {
    places_.push_back(place);
    type_.push_back(type);
    is_atom_.push_back(as_double(is_atom));
}

Column ModelRows::variable(const std::string& name) const {
    if (types_ && name == options_.mark) return Column::of_texts(types_->names).select(type_);
    return covariate_at(document_, name, places_);
}

// A vertex takes the mean of its arms, so that it matters not which edge an event was put on.
std::vector<double> ModelRows::by_row(std::vector<double> values) const {
    std::size_t arm = is_atom_.size();
    for (const auto& [row, degree] : arms_) {
        values[row] = accurate_sum(std::span(values).subspan(arm, degree)) / as_double(degree);
        arm += degree;
    }
    values.resize(is_atom_.size());
    return values;
}

Design ModelRows::design(const Formula& formula, bool allows_empty,
                         std::vector<std::pair<std::string, std::size_t>>* term_ends) const {
    const std::size_t rows = is_atom_.size();
    const Variables variables = [&](const std::string& name) { return variable(name); };
    const RowNamer where = [&](std::size_t row) {
        return fmt::format("on edge {}", places_[row].edge);
    };
    Design design{{"(Intercept)"}, {}, std::vector(rows, 0.0), weights_, document_.events().size()};
    design.values.reserve(rows * (formula.terms.size() + 3));
    design.values.resize(rows, 1.0);
    const auto append = [&](const std::string& term, const std::string& name,
                            std::vector<double> values, bool is_indicator) {
        values.resize(rows, 0.0);
        const double count = accurate_sum(std::span(values).subspan(nodes(), design.events));
        if (is_indicator && !allows_empty && count == 0.0) {
            throw DataError(
                "the term {}: there are no events where {} holds, so its rate would be zero; merge "
                "it with "
                "another level, leave those roads out, or use --penalty ridge",
                in_quotes(term), in_quotes(name));
        }
        design.names.push_back(name);
        design.values.insert(design.values.end(), values.begin(), values.end());
        if (term_ends == nullptr) return;
        if (term_ends->empty() || term_ends->back().first != term) term_ends->emplace_back(term, 0);
        term_ends->back().second = design.columns();
    };
    if (options_.junction_mass) {
        if (!allows_empty &&
            accurate_sum(std::span(is_atom_).subspan(nodes(), design.events)) == 0.0)
            throw DataError("no event is on a junction; leave out --junction-mass");
        append("(Junction)", "(Junction)", is_atom_, true);
    }
    for_each_regressor(formula, places_.size(), variables, where,
                       std::min(max_coefficients, max_cells / rows), [&](Regressor column) {
                           append(formula.terms[column.term].name(), column.name,
                                  by_row(std::move(column.values)), column.is_indicator);
                       });
    if (options_.interaction_radius && !options_.is_hard_core)
        append("(Interaction)", "(Interaction)", neighbours_, false);
    // Coefficients then compare rates per day, and intensities still count each period's events.
    for (std::size_t row = 0; row < rows && !days_.empty(); ++row)
        design.offset[row] = std::log(days_[type_[row]] / days_.front());
    if (std::vector<double> open = open_shares_at(document_, places_, type_, options_.mark, types_);
        !open.empty()) {
        open = by_row(std::move(open));
        for (std::size_t row = 0; row < rows; ++row) design.offset[row] += std::log(open[row]);
    }
    for (const Expression& offset : formula.offsets) {
        const std::vector<double> values =
            by_row(finite_values(offset, places_.size(), variables, where));
        for (std::size_t row = 0; row < rows; ++row) design.offset[row] += values[row];
    }
    return design;
}

}  // namespace lnet::fit
