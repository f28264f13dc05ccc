#include "indices.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "columns/intensity.hpp"
#include "columns/open_roads.hpp"
#include "curve.hpp"
#include "dispersion.hpp"
#include "document/network_tables.hpp"
#include "formula/terms.hpp"

namespace lnet::rho {
namespace {

using Indices = std::vector<CovariateIndex>;

/// Heaps on junctions are left to the formula, if it speaks of them.
NullModel baseline(const Document& document, const Formula& formula, const Options& request,
                   Context& context) {
    const bool has_junctions = std::ranges::any_of(formula.variables(), [](const auto& name) {
        return name == "junction" || name == "arms" || name == "junction_distance";
    });
    NullModel null = make_null(document,
                               usual_null(document, request.monte_carlo.null,
                                          context.literal() || has_junctions, context.warner()),
                               context.warner());
    if (!null.is_independent() && null.name != "junction")
        throw UsageError("with a formula, --null must be csr, junction or intensity:COLUMN");
    return null;
}

/// The places at which the covariates are read: the pieces of road, then the arms of junctions if
/// the null puts events there, and then the events.
struct SampledPlaces {
    SampledPlaces(const Document& document, const Formula& formula, const NullModel& null,
                  const Warn& warn)
        : pieces(covariate_pieces(document, formula.variables(),
                                  document.network().total_length() / 2e4)) {
        const Network& network = document.network();
        const std::optional<Surface> dated = open_shares(document, warn);
        const std::vector<double> open =
            dated ? dated->values() : std::vector(network.edge_count(), 1.0);
        std::vector<Point> middles;
        middles.reserve(network.edge_count());
        for (EdgeId edge = 0; edge < network.edge_count(); ++edge)
            middles.push_back(document.shapes().point_at({edge, network.edge(edge).length / 2.0}));
        const auto add = [&](Location place, double weight, Point point) {
            places.push_back(place);
            sample.weights.push_back(weight);
            sample.points.push_back(point);
        };
        // The arms share a weight by the time for which each was open.
        const auto add_arms = [&](VertexId vertex, double weight) {
            double sum = 0.0;
            for (const Arc& arm : network.arcs(vertex)) sum += open[arm.edge()];
            const Point point = document.shapes().point_at(end_of(network.arcs(vertex)[0]));
            for (const Arc& arm : network.arcs(vertex)) {
                if (open[arm.edge()] > 0.0)
                    add(end_of(arm), weight * open[arm.edge()] / sum, point);
            }
        };
        const auto scale_from = [&](std::size_t first, double total) {
            const std::span<double> weights = std::span(sample.weights).subspan(first);
            const double sum = accurate_sum(weights);
            for (double& weight : weights) weight *= total / sum;
        };

        for (const Stretch& piece : pieces) {
            add(piece.middle(),
                null.intensity ? null.intensity->integral(piece)
                               : piece.length() * open[piece.edge],
                middles[piece.edge]);
        }
        lengths = sample.weights;
        if (null.on_junctions > 0) {
            // The roads keep a trace, as a covariate may vary only there.
            scale_from(0, std::max(0.5, as_double(document.events().size() - null.on_junctions)));
            for (const VertexId junction : network.junctions()) {
                double longest = 0.0;
                for (const Arc& arm : network.arcs(junction))
                    longest = std::max(longest, open[arm.edge()]);
                add_arms(junction, longest);
            }
            scale_from(pieces.size(), as_double(null.on_junctions));
        }
        sample.road_rows = places.size();
        for (const Location event : document.events()) {
            const VertexId vertex = network.vertex_at(event);
            vertex == no_id ? add(event, 1.0, middles[event.edge]) : add_arms(vertex, 1.0);
            event_ends.push_back(places.size());
        }
    }

    void read(const Document& document, const Formula& formula) {
        std::map<std::string, Column> known;
        for_each_regressor(
            formula, places.size(),
            [&](const std::string& name) {
                if (!known.contains(name)) known[name] = covariate_at(document, name, places);
                return known[name];
            },
            [&](std::size_t row) { return fmt::format("on edge {}", places[row].edge); },
            std::min<std::size_t>(100, 100'000'000 / places.size()),
            [&](const Regressor& column) {
                if (column.is_indicator && has_few_events(column.values))
                    rare_terms.push_back(sample.names.size());
                sample.names.push_back(column.name);
                sample.values.insert(sample.values.end(), column.values.begin(),
                                     column.values.end());
            });
    }

    /// On either side of an indicator. Leaving out blocks cannot show the error of so few.
    [[nodiscard]] bool has_few_events(const std::vector<double>& indicator) const {
        double count = 0.0;
        for (std::size_t row = sample.road_rows; row < indicator.size(); ++row)
            count += sample.weights[row] * indicator[row];
        return std::min(count, as_double(event_ends.size()) - count) < 5.0;
    }

    std::vector<Stretch> pieces;
    std::vector<double> lengths;  ///< of the pieces: what the curve is measured against
    std::vector<Location> places;
    std::vector<std::size_t> event_ends;  ///< one past each event's last row
    CovariateSample sample;
    std::vector<std::size_t> rare_terms;
};

void add_first_curve(const Document& document, const SampledPlaces& rows, const NullModel& null,
                     const std::vector<double>& index, const Options& request, Context& context,
                     Result& result) {
    CovariateBands bands;
    std::vector<Interval> along;
    std::vector<EventValue> values;
    for (std::size_t row = 0; row < index.size(); ++row) {
        if (row < rows.pieces.size()) along.push_back({index[row], index[row], rows.lengths[row]});
        if (row < rows.sample.road_rows) {
            bands.intervals.push_back({index[row], index[row], rows.sample.weights[row]});
            bands.edges.push_back(rows.places[row].edge);
        } else {
            values.push_back({index[row], rows.sample.weights[row]});
        }
    }
    std::sort(values.begin(), values.end());
    const Spread spread(std::move(along));
    Rng rng(request.monte_carlo.replicates.seed, Purpose::design);
    const double effect =
        design_effect(document, bands, null.on_junctions > 0 ? Spread(bands.intervals) : spread,
                      on_random_arms(document.network(), document.events(), rng));
    add_curve(spread, values, as_double(document.events().size()), request,
              allowed_effect(context, null, effect, !request.monte_carlo.null.empty(),
                             "the curve's bands"),
              result);
}

template <typename Item>
std::vector<double> field_of(const std::vector<Item>& items, double Item::*field) {
    std::vector<double> values;
    values.reserve(items.size());
    for (const Item& item : items) values.push_back(item.*field);
    return values;
}

void add_index_tables(const Indices& indices, const std::vector<std::string>& names,
                      Result& result) {
    Table table;
    table.set("index", counting_from(1, indices.size()));
    table.set("eigenvalue", field_of(indices, &CovariateIndex::eigenvalue));
    table.set("constant", field_of(indices, &CovariateIndex::constant));
    table.set("gain", field_of(indices, &CovariateIndex::gain));
    table.set("lower", field_of(indices, &CovariateIndex::gain_lower));
    table.set("upper", field_of(indices, &CovariateIndex::gain_upper));
    table.set("p_value", field_of(indices, &CovariateIndex::p_value));
    result.add_table("indices", std::move(table));

    using Loading = CovariateIndex::Loading;
    std::vector<Loading> all;
    std::vector<double> numbers;
    Column terms(Column::Kind::text);
    for (std::size_t at = 0; at < indices.size(); ++at) {
        all.insert(all.end(), indices[at].loadings.begin(), indices[at].loadings.end());
        numbers.resize(all.size(), as_double(at + 1));
        for (const std::string& name : names) terms.push_text(name);
    }
    Table loadings;
    loadings.set("index", std::move(numbers));
    loadings.set("term", std::move(terms));
    loadings.set("loading", field_of(all, &Loading::loading));
    loadings.set("lower", field_of(all, &Loading::lower));
    loadings.set("upper", field_of(all, &Loading::upper));
    loadings.set("correlation", field_of(all, &Loading::correlation));
    loadings.set("coefficient", field_of(all, &Loading::coefficient));
    result.add_table("loadings", std::move(loadings));
}

/// On the pieces themselves, so that later tools read the very values.
void add_index_columns(const Indices& indices, const SampledPlaces& rows, Result& result) {
    const std::string lixels = result.name() + "_lixels";
    result.tables.push_back({lixels, stretch_table(rows.pieces)});
    for (std::size_t at = 0; at < indices.size(); ++at) {
        std::vector<double> values = indices[at].values, at_events;
        std::size_t row = rows.sample.road_rows;
        for (const std::size_t end : rows.event_ends) {
            at_events.push_back(0.0);
            for (; row < end; ++row) at_events.back() += rows.sample.weights[row] * values[row];
        }
        values.resize(rows.pieces.size());
        const std::string suffix = fmt::format("_index{}", at + 1);
        result.add_column(lixels, suffix, std::move(values));
        result.add_column("events", suffix, std::move(at_events));
    }
}

std::string dimension_words(const Indices& indices, std::size_t dimension, bool has_more) {
    if (std::isnan(indices.front().p_value)) return "No test was made of how many indices matter.";
    if (dimension == 0) {
        return fmt::format(
            "There is no evidence that the first index improves the prediction of events in parts "
            "of the map that were left out ({}).",
            p_text(indices.front().p_value));
    }
    return (dimension == 1 ? "The first index improves"
                           : fmt::format("Each of the first {} indices improves", dimension)) +
           " the prediction of events in parts of the map that were left out." +
           (dimension < indices.size()
                ? fmt::format(" There is no evidence that the next does ({}).",
                              p_text(indices[dimension].p_value))
            : has_more ? " A larger --indices tries more."
                       : "");
}

Report describe_indices(const Indices& indices, const std::vector<std::string>& names,
                        const NullModel& null, const Result& result, std::string verdict) {
    const std::string roads = null.kind == NullModel::Kind::csr
                                  ? "along the roads"
                                  : "over the events of the null " + null.name;
    std::size_t width = 4;
    for (const std::string& name : names) width = std::max(width, name.size());
    std::string heading = fmt::format(" {:<{}}", "Term", width);
    std::string gains = fmt::format(" {:<{}}", "Gain", width);
    for (std::size_t at = 0; at < indices.size(); ++at) {
        heading += fmt::format("  {:>8} ", fmt::format("Index {}", at + 1));
        gains +=
            fmt::format("  {:>8.3f}{}", indices[at].gain, indices[at].p_value <= 0.05 ? '*' : ' ');
    }
    std::vector<std::string> lines{heading};
    for (std::size_t term = 0; term < names.size(); ++term) {
        std::string line = fmt::format(" {:<{}}", names[term], width);
        for (const CovariateIndex& index : indices) {
            const CovariateIndex::Loading& own = index.loadings[term];
            const bool is_clear = index.p_value <= 0.05 && own.lower * own.upper > 0.0;
            line += fmt::format("  {:>8.2f}{}", own.loading, is_clear ? '*' : ' ');
        }
        lines.push_back(line);
    }
    const bool is_tested = !std::isnan(indices.front().p_value);
    if (is_tested) lines.push_back(gains);
    for (std::string& line : lines) line.erase(line.find_last_not_of(' ') + 1);
    Report report{std::move(verdict), join(lines, "\n")};
    report.push_back(fmt::format(
        "A loading is the change in an index when the term rises by one standard deviation and the "
        "others stay. Each index has mean 0 and standard deviation 1 {}.{}",
        roads,
        is_tested ? " The gain is in log-likelihood per event left out. A star marks a gain above "
                    "0 at the 5% level, and that index's loadings whose 95% intervals exclude 0."
                  : ""));
    report.push_back(fmt::format(
        "An event has a higher first index than a random place{} {} of the time (the AUC, on the "
        "events that chose the index). The indices are stored as {}_index1 and so on.",
        null.intensity ? ", drawn by the null's intensity," : "",
        percent_text(result.summary.number("auc")), result.prefix()));
    return report;
}

}  // namespace

Findings analyse_indices(const Document& document, const Options& request, Context& context) {
    const Formula formula = parse_formula(request.covariate);
    if (formula.is_smooth() || !formula.offsets.empty())
        throw UsageError(
            "an index has no s() or offset(); for an exposure, give --null intensity:COLUMN");
    if (request.monte_carlo.count() > 0)
        throw UsageError("indices are tested on blocks of the map; leave out --sim");
    const Reduction method = request.reduction.value_or(Reduction::adjusted);
    if (method == Reduction::sir && request.indices > 1U)
        throw UsageError("--reduce sir finds one index only");
    if (document.events().empty()) throw DataError("there are no events");
    const NullModel null = baseline(document, formula, request, context);
    SampledPlaces rows(document, formula, null, context.warner());
    rows.read(document, formula);
    const std::vector<std::string>& names = rows.sample.names;
    if (names.size() < 2)
        throw UsageError("an index needs two covariates or more; for one, leave out the ~");
    if (request.indices > names.size())
        throw UsageError("--indices is more than the formula's {} terms", names.size());
    if (document.events().size() <= names.size())
        throw DataError("{} terms need more than {}", names.size(),
                        count_of(document.events().size(), "event"));

    const std::vector<std::string> own = made_from_events(document, formula.variables());
    const bool validates = own.empty() && !null.holds_estimate;
    Indices indices = find_indices(rows.sample, method, request.indices.value_or(3), validates);
    const bool is_tested = !std::isnan(indices.front().p_value);
    if (!is_tested) {
        context.warn(fmt::format(
            "{}, so the indices have no intervals or tests",
            validates ? "there are under 20 events, or they lie in under 10 blocks of the map"
                      : in_quotes(own.empty() ? null.name : own.front()) +
                            " was made from these same events"));
    }
    std::vector<std::string> rare;
    for (const std::size_t term : rows.rare_terms) {
        rare.push_back(names[term]);
        for (CovariateIndex& index : indices)
            index.loadings[term].lower = index.loadings[term].upper = missing;
    }
    if (is_tested && !rare.empty())
        context.warn(
            "under 5 events differ from the rest in these terms, so their loadings are rough and "
            "have no intervals: " +
            list_names(rare));
    std::size_t dimension = 0;
    while (dimension < indices.size() && indices[dimension].p_value <= 0.05) ++dimension;

    Findings findings{context.new_result("rho"), {}};
    Result& result = findings.result;
    add_first_curve(document, rows, null, indices.front().values, request, context, result);
    add_index_tables(indices, names, result);
    add_index_columns(indices, rows, result);
    result.summary.set("p_value", indices.front().p_value)
        .set("dimension", is_tested ? as_double(dimension) : missing)
        .set("reduction", name_of(reduction_names(), method))
        .set("covariate", request.covariate)
        .set("null", null.name);
    std::string verdict = dimension_words(
        indices, dimension, method != Reduction::sir && indices.size() < names.size());
    for (std::size_t at = dimension + 1; at < indices.size(); ++at) {
        if (indices[at].p_value <= 0.05)
            verdict += fmt::format(" But index {} does ({}).", at + 1, p_text(indices[at].p_value));
    }
    findings.report = describe_indices(indices, names, null, result, std::move(verdict));
    return findings;
}

}  // namespace lnet::rho
