#include "lisna.hpp"

#include <map>

#include "base/distributions.hpp"
#include "base/text.hpp"
#include "columns/directions.hpp"
#include "columns/place_names.hpp"
#include "sets.hpp"
#include "significance.hpp"

namespace lnet::lisna {
namespace {

struct NamedStatistic {
    std::string name;
    double Association::*member;
    double sign;  ///< that makes like neighbours the upper tail
};
const std::array<NamedStatistic, 3> statistics{{{"moran", &Association::moran, 1.0},
                                                {"geary", &Association::geary, -1.0},
                                                {"getis", &Association::getis, 1.0}}};

Groups<EdgeId> edges_of_places(const Document& document, const Options& request) {
    const std::vector<Direction> directions = edge_directions(
        document, request.kind == EdgeKind::all || request.kind == EdgeKind::undirected);
    if (!request.on_edges) return edges_at_vertices(document.network(), directions, request.kind);
    if (request.kind == EdgeKind::incoming || request.kind == EdgeKind::outgoing)
        throw UsageError("--edge-kind incoming and outgoing are for --on vertices");
    return {directions.size(), [&](const auto& add) {
                for (EdgeId edge = 0; edge < directions.size(); ++edge) {
                    if (request.kind == EdgeKind::all || (directions[edge] == Direction::both) ==
                                                             (request.kind == EdgeKind::undirected))
                        add(edge, edge);
                }
            }};
}

PlaceValues read_field(Context& context, const Document& document, const Options& request) {
    const Network& network = document.network();
    const Groups<EdgeId> edges = edges_of_places(document, request);
    const std::vector<double> counts = edge_counts(network, document.events());
    const std::vector<double>* const column =
        request.value.empty() ? nullptr : &document.numbers(request.table(), request.value);
    PlaceValues field;
    for (std::uint32_t row = 0; row < edges.size(); ++row) {
        const double value = column != nullptr
                                 ? (*column)[row]
                                 : intensity_of(network, edges[row], counts, request.averaging);
        if (std::isnan(value) || edges[row].empty()) continue;
        if (std::abs(value) > 1e50)
            throw DataError("{}, row {}: the value {} is too large", request.table(), row, value);
        field.values.push_back(value);
        field.places.rows.push_back(row);
        for (const EdgeId edge : edges[row]) field.places.edges.push(edge);
        field.places.edges.end_group();
    }
    if (field.values.empty())
        throw DataError("none of the {} has a value; check --value and --edge-kind",
                        request.table());
    if (field.values.size() < edges.size()) {
        context.warn(fmt::format("{} of the {} have no value, and are left out",
                                 with_commas(edges.size() - field.values.size()), request.table()));
    }
    const Links adjacent = request.on_edges ? adjacent_edges(network) : adjacent_vertices(network);
    for (Links& links : links_by_order(adjacent, field.places.rows,
                                       std::max(request.order, request.lags), request.cumulative)) {
        field.weights.emplace_back(std::move(links), request.style);
    }
    return field;
}

/// One order's statistics, moments and p-values, in the order of the correlogram's columns.
std::vector<std::pair<std::string, double>> assess_order(const PlaceValues& field,
                                                         std::size_t order, const PowerSums& sums,
                                                         const std::vector<Association>& simulated,
                                                         bool permutes) {
    const Weights& weights = field.weights[order - 1];
    const Association observed = association(weights, field.values);
    const GlobalMoments moments = global_moments(weights, sums);
    std::vector<std::pair<std::string, double>> cells{{"order", as_double(order)}};
    for (const NamedStatistic& statistic : statistics) {
        const double value = observed.*statistic.member;
        const double z = statistic.sign * (value - moments.expected.*statistic.member) /
                         std::sqrt(moments.variance.*statistic.member);
        std::vector<double> draws;
        double sum = 0.0;
        for (const Association& draw : simulated) {
            draws.push_back(statistic.sign * draw.*statistic.member);
            sum += draw.*statistic.member;
        }
        const double p_value = std::isnan(value) ? missing
                               : !draws.empty()  ? upper_tail_p(statistic.sign * value, draws)
                               : permutes        ? normal_tail(z)
                                                 : missing;
        cells.insert(cells.end(),
                     {{statistic.name, value},
                      {statistic.name + "_null", sum / as_double(draws.size())},
                      {statistic.name + "_p_value", p_value},
                      {statistic.name + "_p_adjusted",
                       std::min(p_value * as_double(field.weights.size()), 1.0)},
                      {statistic.name + "_expected", moments.expected.*statistic.member},
                      {statistic.name + "_variance", moments.variance.*statistic.member},
                      {statistic.name + "_z", z}});
    }
    cells.insert(cells.end(), {{"moran_variance_normal", moments.normal_variance.moran},
                               {"geary_variance_normal", moments.normal_variance.geary},
                               {"isolated", as_double(weights.isolated)}});
    return cells;
}

void add_correlogram(const Options& request, const PlaceValues& field,
                     const Significance& significance, bool permutes, Result& result) {
    const PowerSums sums(field.values);
    std::vector<Table::Entry> columns;
    for (std::size_t order = 1; order <= field.weights.size(); ++order) {
        const std::vector<std::pair<std::string, double>> cells =
            assess_order(field, order, sums, significance.simulated[order - 1], permutes);
        columns.resize(cells.size());
        for (std::size_t at = 0; at < cells.size(); ++at) {
            columns[at].name = cells[at].first;
            columns[at].column.push_number(cells[at].second);
            if (order == request.order && !cells[at].first.ends_with("adjusted"))
                result.summary.set(cells[at].first, cells[at].second);
        }
    }
    Table table;
    for (Table::Entry& entry : columns) table.set(std::move(entry.name), std::move(entry.column));
    result.add_table("correlogram", std::move(table));
    result.summary.set("p_value", significance.simulated[request.order - 1].empty()
                                      ? missing
                                      : result.summary.number("moran_p_value"));
}

Column classify(const Significance& significance, double alpha) {
    Column classes(Column::Kind::text);
    for (std::size_t place = 0; place < significance.p_adjusted.size(); ++place) {
        const std::string quadrant{significance.is_high[place] ? 'H' : 'L',
                                   significance.neighbours_are_high[place] ? 'H' : 'L'};
        const double p_value = significance.p_adjusted[place];
        std::isnan(p_value) ? classes.push_null()
                            : classes.push_text(p_value <= alpha ? quadrant : "ns");
    }
    return classes;
}

void add_columns(const Document& document, const Options& request, const PlaceValues& field,
                 const LocalAssociation& local, const Significance& significance,
                 const Column& classes, Result& result) {
    result.main_table = request.table();
    std::vector<std::size_t> place_of(document.table(request.table()).rows(), no_row);
    for (std::size_t place = 0; place < field.values.size(); ++place)
        place_of[field.places.rows[place]] = place;
    const auto add = [&](const std::string& suffix, Column column) {
        result.add_column(
            request.table(), suffix,
            column.size() == place_of.size() ? std::move(column) : column.select(place_of));
    };
    add("_intensity", field.values);
    add("_moran", local.moran);
    add("_geary", local.geary);
    add("_getis", local.getis);
    add("_p_value", significance.p_value);
    add("_p_adjusted", significance.p_adjusted);
    add("_class", classes);
    add("_lag", local.lag);
    add("_getis_star", local.getis_star);
    if (!request.moments) return;
    add("_moran_expected", local.expected);
    add("_moran_variance", local.variance);
    add("_moran_expected_total", local.total_expected);
    add("_moran_variance_total", local.total_variance);
}

/// What was found of single places.
std::string describe_classes(const Document& document, const Options& request,
                             const PlaceValues& field, const Significance& significance,
                             const Column& classes, const Record& counts) {
    const std::vector<double>& p_values = significance.p_value;
    if (std::all_of(p_values.begin(), p_values.end(), [](double p) { return std::isnan(p); }))
        return "No single place was tested.";
    const auto count = [&](const char* name) {
        return with_commas(static_cast<std::size_t>(counts.number(name)));
    };
    std::string text = fmt::format(
        "Allowing for the number of tests, the places that stand out are {} high among high "
        "neighbours, {} high among low, {} low among high and {} low among low.{}",
        count("HH"), count("HL"), count("LH"), count("LL"),
        significance.tests_excess_only ? " Under this null only an excess of events is looked for."
                                       : "");
    const auto rank = [&](std::size_t place) {
        return std::pair(p_values[place], -significance.strength[place]);
    };
    std::optional<std::size_t> hottest;
    for (std::size_t place = 0; place < classes.size(); ++place) {
        if (classes.text(place).starts_with('H') && (!hottest || rank(place) < rank(*hottest)))
            hottest = place;
    }
    if (!hottest) return text;
    return fmt::format(
        "{} The clearest high one is {}{}.", text,
        request.on_edges ? "" : fmt::format("vertex {}, ", field.places.rows[*hottest]),
        describe_place(document, {field.places.edges[*hottest].front(), 0.0}));
}

Report describe(const Document& document, const Options& request, const PlaceValues& field,
                const Significance& significance, const Column& classes, const std::string& null,
                Record& summary) {
    std::map<std::string, std::size_t, std::less<>> counts{
        {"HH", 0}, {"HL", 0}, {"LH", 0}, {"LL", 0}};
    for (std::size_t place = 0; place < classes.size(); ++place) {
        if (const auto found = counts.find(classes.text(place)); found != counts.end())
            ++found->second;
    }
    Record record;
    for (const auto& count : counts) record.set(count.first, count.second);
    summary.set("classes", record);

    Report report{fmt::format("Association of {} between {} {} and their neighbours of order {}{}.",
                              request.value.empty() ? "intensity" : request.value,
                              with_commas(field.values.size()), request.table(),
                              request.cumulative ? "up to " : "", request.order)};
    const double p_value = summary.number("p_value");
    if (std::isnan(summary.number("moran"))) {
        report.emplace_back(
            "There is nothing to measure: the values are all equal, or no two places are "
            "neighbours.");
    } else if (std::isnan(p_value)) {
        report.push_back(fmt::format(
            "Moran's I is {}. It was not tested: {}.", rounded_text(summary.number("moran")),
            !request.value.empty() && request.monte_carlo.null.empty()
                ? "--null permutation does that, and holds only if any place could as well have "
                  "had any of the values, which is not so for counts or rates of events"
                : "add --sim 999"));
    } else {
        report.push_back(
            fmt::format("{} more alike than {} would give: Moran's I is {} against {}, {}.",
                        p_value <= request.alpha ? "Neighbours are"
                                                 : "There is no evidence that neighbours are",
                        null, rounded_text(summary.number("moran")),
                        rounded_text(summary.number("moran_null")), p_text(p_value)));
    }
    report.push_back(describe_classes(document, request, field, significance, classes, record));
    return report;
}

}  // namespace

Findings analyse(const Document& document, const Options& request, Context& context) {
    const MonteCarlo& monte_carlo = request.monte_carlo;
    const bool permutes = monte_carlo.null == "permutation";
    if (!permutes && !monte_carlo.null.empty() && !request.value.empty())
        throw UsageError(
            "--value can be tested with --null permutation only: scattering events would not "
            "change it");
    if (!request.by.empty() && request.sets.empty()) throw UsageError("--by needs --set");
    const PlaceValues field = read_field(context, document, request);
    const LocalAssociation local =
        local_association(field.weights[request.order - 1], field.values);
    context.check_resolution(request.monte_carlo, request.alpha);

    Significance significance;
    std::string null_words = "shuffled values";
    std::string null_name = monte_carlo.null;
    const bool is_tested = permutes || request.value.empty();
    if (!is_tested) {
        // With no simulations, this only sorts the places into high and low.
        Options untested = request;
        untested.monte_carlo.replicates.count = 0;
        significance = test_by_permuting(context, untested, field, local);
    } else if (permutes) {
        if (request.value.empty())
            context.warn(
                "shuffling is the wrong null for intensities: neighbouring vertices share an edge, "
                "and short edges vary most, so it rejects random events too");
        significance = test_by_permuting(context, request, field, local);
    } else {
        null_name = usual_null(document, monte_carlo.null, context.literal(), context.warner());
        const NullModel null = make_null(document, null_name, context.warner());
        require_valid_test(null);
        warn_of_heaping(document, null, context.warner());
        significance = test_by_scattering(context, document, request, field, null);
        null_words = null.subject();
    }

    Findings findings{context.new_result("lisna"), {}};
    Result& result = findings.result;
    const Column classes = classify(significance, request.alpha);
    add_columns(document, request, field, local, significance, classes, result);
    add_correlogram(request, field, significance, permutes, result);
    if (std::isnan(result.summary.number("moran")))
        context.warn(
            "the values are all equal, or no two places are neighbours, so the statistics are "
            "null");
    result.summary.set("on", request.table())
        .set("places", field.values.size())
        .set("simulations", is_tested ? monte_carlo.count() : 0)
        .set_or_null("null", null_name);
    findings.report =
        describe(document, request, field, significance, classes, null_words, result.summary);
    add_second_order(context, document, request, findings);
    return findings;
}

}  // namespace lnet::lisna
