#include "sim/simulation.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "document/network_tables.hpp"
#include "inputs/models.hpp"
#include "simulate/clusters.hpp"
#include "simulate/networks.hpp"

namespace lnet {
namespace {

constexpr double max_edges = 2e7;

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
Drawn city_events(const Network& network, std::size_t count, Rng& rng) {
    const Sampler uniform(network);
    const std::vector<Location> parents = uniform.draw(1 + count / 40, rng);
    Drawn drawn{uniform.draw(count - count / 2, rng), "feature",
                std::vector(count - count / 2, 0.0)};
    while (drawn.events.size() < count) {
        const double distance = std::abs(rng.normal()) * 2.0 * network.typical_edge_length();
        drawn.events.push_back(wander(network, parents[rng.below(parents.size())], distance, rng));
        drawn.labels.push_back(1.0);
    }
    return drawn;
}

/// What the summary of lnet-build said of the old events is no longer true.
void restate_build(Document& document) {
    const Network& network = document.network();
    const Record roads = document.summary("build").member("roads");
    document.set_summary("build", Record()
                                      .set("vertices", network.vertex_count())
                                      .set("edges", network.edge_count())
                                      .set("components", find_components(network).size())
                                      .set("length", network.total_length())
                                      .set("events", document.events().size())
                                      .set("dropped", 0.0)
                                      .set("roads", roads));
}

void put_events(Document& document, const Drawn& drawn, Result result) {
    const std::size_t count = drawn.events.size();
    Table events = location_table(document.shapes(), drawn.events);
    events.set("snap", std::vector(count, 0.0));
    events.set("time", Column::of_nulls(count));
    document.replace_events(std::move(events));
    restate_build(document);
    if (!drawn.mark.empty()) result.add_column("events", "_" + drawn.mark, drawn.labels);
    result.summary.set("events", count).set_flag("simulated", true);
    document.store(std::move(result));
}

}  // namespace

void simulate(cli::Tool& tool, const std::string& model, Parameters parameters,
              std::uint64_t seed) {
    Rng rng(seed);
    Document document;
    Drawn drawn;
    const std::vector<std::string> processes = model_names();
    const bool makes_network = model == "grid" || model == "tree" || model == "city";
    if (makes_network) {
        if (tool.given("INPUT"))
            throw UsageError("the model {} makes a network, and takes no input", model);
        tool.protect({});
        Rng design(seed, Purpose::design);
        document = make_network(model, parameters, design);
        const std::size_t count = parameters.count("n", 0, max_simulated_events, 0);
        parameters.check_all_used(model);
        drawn = model == "city" ? city_events(document.network(), count, rng)
                                : Drawn{Sampler(document.network()).draw(count, rng), "", {}};
    } else if (std::find(processes.begin(), processes.end(), model) != processes.end()) {
        document = tool.read_input();
        drawn = make_model(document, model, std::move(parameters))(rng);
    } else {
        throw UsageError("{} is not a model; the models are: {}, grid, tree, city",
                         in_quotes(model), list_names(processes));
    }

    Result result = tool.new_result();
    result.summary.set("model", model);
    const std::string name = result.name();
    put_events(document, drawn, std::move(result));
    const Network& network = document.network();
    tool.deliver(
        document, name, makes_network && drawn.events.empty() ? "edges" : "events",
        {fmt::format("Simulated by the model {}, with seed {}: {} on {} of {}network in {}.", model,
                     seed, count_of(drawn.events.size(), "event"),
                     length_text(network.total_length(), document.unit()),
                     makes_network ? "made-up " : "", count_of(network.edge_count(), "edge"))});
}

}  // namespace lnet
