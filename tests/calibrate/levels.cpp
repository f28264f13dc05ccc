// The level of each test under each kind of null, for lnet-methods(7). It calls the library, since
// starting a program would take longer than such small tests do.
//   levels [ROW [COLUMN [RUNS]]]     ROW and COLUMN are parts of the names in the table
#include <cstdio>
#include <string>

#include "analyses/clutter/clutter.hpp"
#include "analyses/kfunc/kfunc.hpp"
#include "analyses/lisna/lisna.hpp"
#include "analyses/orient/orient.hpp"
#include "analyses/spacing/spacing.hpp"
#include "analyses/voronoi/voronoi.hpp"
#include "base/calendar.hpp"
#include "base/text.hpp"
#include "nulls/models.hpp"
#include "simulate/networks.hpp"
#include "support/documents.hpp"

namespace {

using namespace lnet;

/// A null, and the model of lnet-sim that makes it true: once for all events, or once for each
/// type.
struct Truth {
    std::string name, null, model, settings;
    bool by_type = false;
};

const std::vector<Truth>& truths() {
    static const std::vector<Truth> all{
        {"csr", "csr", "uniform", "n=50"},
        {"junction", "junction", "uniform", "n=50"},
        {"intensity", "intensity:traffic", "uniform", "n=50,intensity=traffic"},
        {"relabel", "relabel", "thomas", "n=50,radius=20,size=3"},
        {"poisson", "poisson", "poisson", "n=50"},
        {"thomas", "thomas:radius=20,size=3", "thomas", "n=50,radius=20,size=3"},
        {"lgcp", "lgcp:radius=300", "lgcp", "n=50,radius=300"},
        {"matern2", "matern2:radius=15", "matern2", "n=60,radius=15"},
        {"clusters", "clusters", "thomas", "n=100,radius=20,size=4"},
        {"independent", "independent", "thomas", "n=60,radius=20,size=4", true}};
    return all;
}

Document pattern(const Truth& truth, std::uint64_t seed) {
    const Network grid = grid_network(6, 100);
    std::vector<double> traffic(grid.edge_count(), 1.0);
    for (std::size_t edge = 0; edge < traffic.size(); edge += 5) traffic[edge] = 5.0;
    Document streets = test::make_document(grid, {});
    streets.set_column("edges", "traffic", traffic);

    Rng rng(seed);
    const Model model = make_model(streets, truth.model, Parameters::parse(truth.settings));
    std::vector<Location> events;
    std::vector<std::string> types;
    for (std::size_t type = 0; type < (truth.by_type ? 2U : 1U); ++type) {
        std::vector<Location> drawn;
        while (drawn.size() < 12) drawn = model(rng).events;
        events.insert(events.end(), drawn.begin(), drawn.end());
        types.resize(events.size(), std::string(type == 0 ? "a" : "b"));
    }
    if (!truth.by_type) {
        std::fill_n(types.begin(), types.size() / 2, std::string("b"));
        rng.shuffle(types);
    }
    const std::vector<VertexId> junctions = grid.junctions();
    for (std::size_t event = 0; truth.name == "junction" && event < 20; ++event)
        events[event] = grid.location_of(junctions[rng.below(junctions.size())]);
    std::vector<std::string> dates(events.size());
    for (std::string& date : dates) date = date_text(19'000 + static_cast<int>(rng.below(100)));

    Document document = test::make_document(grid, events);
    document.set_column("edges", "traffic", traffic);
    document.set_column("events", "type", Column::of_texts(types));
    document.set_column("events", "time", Column::of_texts(dates));
    return document;
}

using Verdict = std::function<bool(const Record&)>;
struct Test {
    std::string name;
    std::function<bool(const Document&, const MonteCarlo&)> rejects;
};

bool is_small(const Record& summary) { return summary.number("p_value") <= 0.05; }

/// `set` changes the analysis's default options.
template <typename Options>
Test test_of(std::string name, const std::function<void(Options&)>& set,
             const Verdict& verdict = is_small, std::size_t simulations = 19) {
    Options options;
    set(options);
    return {std::move(name), [=](const Document& document, const MonteCarlo& plan) {
                Options own = options;
                own.monte_carlo = plan;
                own.monte_carlo.replicates.count = simulations;
                Context context;
                return verdict(analyse(document, own, context).result.summary);
            }};
}

Test k_test(std::string name, kfunc::KStatistic stat, const MarkChoice& marks = {}) {
    return test_of<kfunc::Options>(std::move(name), [&](kfunc::Options& options) {
        options.stat = stat;
        options.marks = marks;
        options.r_max = stat == kfunc::KStatistic::j ? 40 : 100;
        options.steps = 10;
        if (stat == kfunc::KStatistic::j) options.grid = 60;
    });
}

Test orient_test(std::string name, orient::Method method, const MarkChoice& marks = {},
                 bool cross = false) {
    return test_of<orient::Options>(std::move(name), [&](orient::Options& options) {
        options.method = method;
        options.marks = marks;
        options.cross = cross;
    });
}

std::vector<Test> tests() {
    using kfunc::KStatistic;
    const MarkChoice types{"type", "a", "b"};
    const auto defaults = [](auto& /*options*/) {};
    return {k_test("K", KStatistic::k),
            k_test("Pair correlation", KStatistic::pcf),
            k_test("J", KStatistic::j),
            k_test("Cross K", KStatistic::cross, types),
            k_test("Cross pair correlation", KStatistic::pcf, types),
            k_test("Dot K", KStatistic::dot, {"type", "a", ""}),
            k_test("Mark connection", KStatistic::connect, types),
            test_of<kfunc::Options>("Space-time K",
                                    [](kfunc::Options& options) {
                                        options.t_max = 20;
                                        options.steps = options.t_steps = 4;
                                    }),
            test_of<kfunc::Options>(
                "Local K, any event",
                [](kfunc::Options& options) {
                    options.local = true;
                    options.steps = 1;
                    options.r_max = 60;
                },
                [](const Record& summary) { return summary.number("significant_events") > 0.0; }),
            test_of<voronoi::Options>("Voronoi", defaults),
            test_of<voronoi::Options>(
                "Voronoi, sweep", [](voronoi::Options& options) { options.sweep = true; },
                [](const Record& summary) { return summary.number("p_value_sweep") <= 0.05; }),
            test_of<clutter::Options>("Clutter",
                                      [](clutter::Options& options) { options.options.k = 4; }),
            test_of<spacing::Options>("Spacing", defaults, is_small, 39),
            test_of<lisna::Options>("Moran's I", defaults),
            test_of<lisna::Options>("Local association, any place", defaults,
                                    [](const Record& summary) {
                                        const Record classes = summary.member("classes");
                                        return classes.number("HH") + classes.number("HL") +
                                                   classes.number("LH") + classes.number("LL") >
                                               0.0;
                                    }),
            orient_test("Orientation, neighbour", orient::Method::neighbour),
            orient_test("Orientation, pairs", orient::Method::pairs),
            orient_test("Orientation, two types", orient::Method::pairs, types),
            orient_test("Orientation, cross", orient::Method::pairs, types, true)};
}

/// A dash if the test refuses the null.
std::string level(const Test& test, const Truth& truth, std::size_t runs) {
    double rejections = 0.0;
    for (std::uint64_t seed = 1; seed <= runs; ++seed) {
        try {
            rejections +=
                test.rejects(pattern(truth, seed), {{.seed = seed}, truth.null}) ? 1.0 : 0.0;
        } catch (const UsageError&) {
            return "-";
        } catch (const DataError&) {
            continue;  // too few pairs for a test, and so no rejection
        }
    }
    return fmt::format("{:.3f}", rejections / as_double(runs));
}

}  // namespace

int main(int argc, char** argv) try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    const auto is_wanted = [&](const std::string& name, std::size_t argument) {
        if (name == "lgcp") return arguments.size() > 1 && arguments[1] == name;  // it is slow
        return arguments.size() <= argument || contains(name, arguments[argument]);
    };
    set_thread_limit(1);
    std::string header = "| Test |";
    std::string rule = "|---|";
    for (const Truth& truth : truths()) {
        if (!is_wanted(truth.name, 1)) continue;
        header += " " + truth.name + " |";
        rule += "--:|";
    }
    fmt::print("{}\n{}\n", header, rule);
    for (const Test& test : tests()) {
        if (!is_wanted(test.name, 0)) continue;
        fmt::print("| {} |", test.name);
        for (const Truth& truth : truths()) {
            if (is_wanted(truth.name, 1))
                fmt::print(" {} |", level(test, truth,
                                          arguments.size() > 2 ? std::stoul(arguments[2]) : 400));
        }
        fmt::print("\n");
    }
    return 0;
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
