#include "sim.hpp"

#include <algorithm>

#include "base/calendar.hpp"
#include "base/text.hpp"
#include "base/timeline.hpp"
#include "columns/covariates.hpp"
#include "columns/intensity.hpp"
#include "document/network_tables.hpp"
#include "formula/expression.hpp"
#include "nulls/models.hpp"
#include "simulate/clusters.hpp"
#include "simulate/networks.hpp"
#include "simulate/self_exciting.hpp"

namespace lnet::sim {
namespace {

constexpr double max_edges = 2e7;
constexpr const char* exciting_model = "exciting";

Document as_document(const Network& network, Table attributes = {}) {
    Table edges = edge_table(network);
    for (Table::Entry& entry : attributes.release())
        edges.set(std::move(entry.name), std::move(entry.column));
    Document document;
    document.set_table("vertices", vertex_table(network));
    document.set_table("edges", std::move(edges));
    return document;
}

Document make_network(const std::string& model, Parameters& given, Rng& rng) {
    const double spacing = given.length("spacing", Unit::planar, model == "city" ? 60.0 : 100.0);
    if (model == "grid")
        return as_document(grid_network(given.count("side", 2, 3000, 10), spacing));
    const std::size_t edges = given.count("edges", 1, max_edges, 1000);
    if (model == "tree") return as_document(random_tree(edges, spacing, rng));
    City city = synthetic_city(edges, spacing, rng);
    return as_document(city.network, std::move(city.attributes));
}

/// Half are uniform, and half in clusters of about twenty that spread over two blocks.
SimulatedPattern city_events(const Network& network, std::size_t count, Rng& rng) {
    const Sampler uniform(network);
    const std::vector<Location> parents = uniform.draw(1 + count / 40, rng);
    SimulatedPattern drawn{uniform.draw(count - count / 2, rng), "feature",
                           std::vector(count - count / 2, 0.0)};
    while (drawn.events.size() < count) {
        const double distance = std::abs(rng.normal()) * 2.0 * network.typical_edge_length();
        drawn.events.push_back(
            random_walk(network, parents[rng.below(parents.size())], distance, rng));
        drawn.labels.push_back(1.0);
    }
    return drawn;
}

/// What the summary of lnet-build said of the old events is no longer true.
void restate_build(Document& document) {
    const Network& network = document.network();
    const Record roads = document.summary("build").member("roads");
    document.remove_table("coverage");
    document.remove_table("coverage_edges");
    document.set_summary("build", Record()
                                      .set("vertices", network.vertex_count())
                                      .set("edges", network.edge_count())
                                      .set("components", find_components(network).size())
                                      .set("length", network.total_length())
                                      .set("events", document.events().size())
                                      .set("dropped", 0.0)
                                      .set("roads", roads));
}

/// Simulated events carry no marks, weights or times, so the user must know what they stand for.
void describe_intensity(const Document& document, Parameters given, Context& context) {
    if (!given.has("intensity")) return;
    const std::string text = given.text("intensity");
    const bool is_column = !surface_table(document, text).empty();
    for (const std::string& column :
         is_column ? std::vector{text} : parse_expression(text).variables()) {
        const std::optional<IntensityOf> of = IntensityOrigin(document, column).intensity;
        if (of && !of->qualifiers().empty()) {
            context.warn(
                fmt::format("{} is an intensity of events {}, and the simulated ones follow that{}",
                            in_quotes(column), of->qualifiers(),
                            given.has("n") ? "" : "; --n sets their number"));
        }
        if (of && of->junctions == IntensityOf::Junctions::apart && !is_column) {
            context.warn(fmt::format(
                "in a formula {0} lacks its masses on junctions; --intensity {0} has them",
                column));
        }
    }
}

NewDocument with_events(Document document, const SimulatedPattern& drawn, const Options& options,
                        const Context& context, Column times = Column()) {
    Result result = context.new_result("sim");
    const std::string name = result.name();
    const bool is_made_up = is_network_model(options.model);
    const std::size_t count = drawn.events.size();
    Table events = location_table(document.shapes(), drawn.events);
    events.set("snap", std::vector(count, 0.0));
    events.set("time", times.size() == count ? std::move(times) : Column::of_nulls(count));
    document.replace_events(std::move(events));
    restate_build(document);
    if (!drawn.mark.empty()) result.add_column("events", "_" + drawn.mark, drawn.labels);
    result.summary.set("model", options.model).set("events", count).set_flag("simulated", true);
    document.store(std::move(result));
    const Network& network = document.network();
    Report report{
        fmt::format("Simulated by the model {}, with seed {}: {} on {} of {}network in {}.",
                    options.model, options.seed, count_of(count, "event"),
                    length_text(network.total_length(), document.unit()),
                    is_made_up ? "made-up " : "", count_of(network.edge_count(), "edge"))};
    return {std::move(document), name, is_made_up && count == 0 ? "edges" : "events",
            std::move(report)};
}

/// The one model in time. Its period begins with 2020.
SimulatedPattern exciting_events(const Document& document, Parameters given, Rng& rng,
                                 Column& times) {
    constexpr int first_day = 18'262;
    const Surface surface = given.has("intensity")
                                ? formula_surface(document, given.text("intensity"))
                                : Surface(document.network(), 1.0);
    const std::size_t present = document.events().size();
    SelfExciting model;
    model.events =
        as_double(given.count("n", 0, max_simulated_events / 10.0,
                              present > 0 ? std::optional(as_double(present)) : std::nullopt));
    model.share = given.number("share", 0.0, 0.95);
    if (model.share > 0.0 || given.has("radius"))
        model.radius = given.length("radius", document.unit());
    if (model.share > 0.0 || given.has("delay"))
        model.delay = parse_duration(given.text("delay"), "--delay");
    model.days = as_double(given.count("days", 1, 36'525, 365));
    model.rush = given.number("rush", 0.0, 1.0, 0.0);
    given.check_all_used(exciting_model);
    Cascade cascade = draw_cascade(document.network(), surface, model, rng);
    for (const double time : cascade.times) {
        const auto day = static_cast<int>(time);
        times.push_text(moment_text({first_day + day, static_cast<int>((time - day) * 86'400.0)}));
    }
    return {std::move(cascade.events), "parent", std::move(cascade.parents)};
}

}  // namespace

bool is_network_model(const std::string& model) {
    if (model == "grid" || model == "tree" || model == "city") return true;
    std::vector<std::string> processes = model_names();
    processes.emplace_back(exciting_model);
    if (std::find(processes.begin(), processes.end(), model) != processes.end()) return false;
    throw UsageError("{} is not a model; the models are: {}, grid, tree, city", in_quotes(model),
                     list_names(processes));
}

NewDocument simulate_network(const Options& options, Context& context) {
    Parameters parameters = options.parameters;
    Rng design(options.seed, Purpose::design);
    Document document = make_network(options.model, parameters, design);
    const std::size_t count = parameters.count("n", 0, max_simulated_events, 0);
    const double on_junctions = parameters.number("on-junctions", 0.0, 1.0, 0.0);
    parameters.check_all_used(options.model);
    Rng rng(options.seed);
    SimulatedPattern drawn =
        options.model == "city"
            ? city_events(document.network(), count, rng)
            : SimulatedPattern{Sampler(document.network()).draw(count, rng), "", {}};
    heap_on_junctions(document.network(), on_junctions, drawn.events, rng);
    return with_events(std::move(document), drawn, options, context);
}

NewDocument simulate_events(Document document, const Options& options, Context& context) {
    Rng rng(options.seed);
    Column times(Column::Kind::text);
    const SimulatedPattern drawn =
        options.model == exciting_model
            ? exciting_events(document, options.parameters, rng, times)
            : make_model(document, options.model, options.parameters)(rng);
    describe_intensity(document, options.parameters, context);
    return with_events(std::move(document), drawn, options, context, std::move(times));
}

}  // namespace lnet::sim
