#include "density/analysis.hpp"

#include <algorithm>
#include <utility>

#include "density/report.hpp"
#include "document/network_tables.hpp"
#include "inputs/intensity.hpp"
#include "methods/density/heat.hpp"
#include "network/lixels.hpp"

namespace lnet {
namespace {

struct Cut {
    std::string table = "lixels";
    bool is_new = true;
    std::vector<Stretch> lixels;
};

double default_lixel(const Network& network, double bandwidth) {
    return round_down_nicely(std::max(bandwidth / 5.0, network.total_length() / 400'000.0));
}

/// Results share the table `lixels`, unless this one asks for lixels of another length.
Cut choose_cut(const Document& document, const DensityRequest& request, double bandwidth,
               const std::string& name) {
    const Network& network = document.network();
    const Table* const existing = document.find_table("lixels");
    Cut cut;
    if (existing == nullptr || request.lixel) {
        cut.lixels = cut_lixels(network, request.lixel.value_or(default_lixel(network, bandwidth)));
    }
    if (existing == nullptr) return cut;

    std::vector<Stretch> shared = read_stretches(network, *existing, "lixels");
    const auto same = [](const Stretch& a, const Stretch& b) {
        return a.edge == b.edge && a.start == b.start && a.end == b.end;
    };
    if (!request.lixel ||
        std::equal(shared.begin(), shared.end(), cut.lixels.begin(), cut.lixels.end(), same)) {
        return {"lixels", false, std::move(shared)};
    }
    cut.table = name + "_lixels";
    return cut;
}

}  // namespace

cli::Findings analyse_density(cli::Tool& tool, Document& document, const DensityRequest& request) {
    const std::span<const Location> events = document.events();
    if (events.empty()) throw DataError("there are no events to estimate a density from");
    std::vector<double> weights;
    if (!request.weight.empty()) weights = non_negative_column(document, "events", request.weight);

    Result result = tool.new_result();
    if (document.tool_of(result.name()) == result.tool()) document.drop_result(result.name());

    DensityMap map;
    map.bandwidth = request.bandwidth ? *request.bandwidth
                                      : scott_bandwidth(document.shapes().points_at(events));
    Cut cut;
    std::vector<double> values;
    {
        const HeatDensity density(document.network(), events, map.bandwidth, weights);
        result.add_column("events", "", density.at(events));
        cut = choose_cut(document, request, map.bandwidth, result.name());
        values = density.means(cut.lixels);
    }
    map.survey(cut.lixels, values);
    if (map.longest_lixel > 2.0 * map.bandwidth) {
        tool.warn(
            fmt::format("lixels of up to {} blur a kernel of {}; lower --lixel to see its detail",
                        length_text(map.longest_lixel, document.unit()),
                        length_text(map.bandwidth, document.unit())));
    }

    result.main_table = cut.table;
    if (cut.is_new) result.tables.push_back({cut.table, stretch_table(cut.lixels)});
    result.add_column(cut.table, "", std::move(values));
    result.summary.set("bandwidth", map.bandwidth)
        .set("mass", map.mass)
        .set("method", "heat")
        .set("bandwidth_rule", request.bandwidth ? "given" : "scott")
        .set_or_null("weight", request.weight)
        .set("events", events.size())
        .set("table", cut.table)
        .set("lixels", cut.lixels.size())
        .set("longest_lixel", map.longest_lixel)
        .set("peak", map.peak);
    return {std::move(result), describe_density(document, request, map)};
}

}  // namespace lnet
