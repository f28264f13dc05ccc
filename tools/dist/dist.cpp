#include "dist.hpp"

#include <filesystem>
#include <map>

#include "base/text.hpp"
#include "columns/dated_events.hpp"
#include "columns/lixel_table.hpp"
#include "document/table_writer.hpp"
#include "listing.hpp"
#include "network/lixels.hpp"

namespace lnet::dist {
namespace {

constexpr double max_kept_rows = 2e7;

std::vector<Location> read_targets(Context& context, const Document& document,
                                   const std::string& name) {
    std::vector<Location> targets;
    if (name == "junctions" && !std::filesystem::exists(name)) {
        for (const VertexId junction : document.network().junctions())
            targets.push_back(document.network().location_of(junction));
    } else {
        targets = context.read_places(document, name).locations;
    }
    if (targets.empty()) throw DataError("--targets: there are no places in {}", in_quotes(name));
    return targets;
}

void check_rows(double rows) {
    if (rows > max_kept_rows)
        throw DataError(
            "that is over {} distances, too many for a document; --csv writes them as they come",
            rounded_text(max_kept_rows));
}

void add_map(const Document& document, const Metric& metric, const Options& request,
             std::span<const Location> targets, Result& result) {
    const Network& network = document.network();
    const LixelTable lixels(document, result, request.lixel,
                            round_down_nicely(std::max(network.typical_edge_length() / 10.0,
                                                       network.total_length() / 400'000.0)));
    lixels.add_to(result);
    result.add_column(lixels.name, "", metric.to_nearest(midpoints(lixels.lixels), targets));
    result.add_column("events", "", metric.to_nearest(document.events(), targets));
    result.summary.set("targets", targets.size());
}

}  // namespace

Findings analyse(const Document& document, const Options& options, Context& context) {
    Options request = options;
    if (!request.pairs && !request.within && !request.nearest) request.nearest = 1;
    if (request.lixel && request.targets.empty()) throw UsageError("--lixel needs --targets");
    const std::span<const Location> events = document.events();
    if (events.empty() && request.targets.empty())
        throw DataError("there are no events to measure between");
    const auto metric = std::make_shared<NamedMetric>(read_metric(document, request.metric));
    if (request.within) context.check_units(metric->unit);
    const std::shared_ptr<const DatedEvents> dated =
        read_dated_events(document, context.warner(), metric.get());
    std::shared_ptr<std::vector<Location>> targets;
    if (!request.targets.empty())
        targets = std::make_shared<std::vector<Location>>(
            read_targets(context, document, request.targets));
    const auto list = [&context, metric, dated, events, targets,
                       request](const std::function<void(const Table&)>& take) {
        const std::size_t lone =
            for_each_batch(*metric->metric, events, dated ? dated->dates() : EventDates{},
                           targets.get(), request, take);
        if (lone > 0)
            context.warn(fmt::format("{} reach fewer than {} others, and will have fewer rows",
                                     count_of(lone, "event can", "events can"), *request.nearest));
    };

    Findings findings{context.new_result("dist"), {}};
    if (context.streams_main_table()) {
        findings.csv = [list](const Sink& sink) {
            bool is_first = true;
            list([&](const Table& rows) { write_csv(rows, sink, std::exchange(is_first, false)); });
        };
        return findings;
    }
    const double others = as_double(targets ? targets->size() : events.size());
    if (!request.within)
        check_rows(as_double(events.size()) *
                   std::min(others, request.nearest ? as_double(*request.nearest) : others));
    std::map<std::string, std::vector<double>> columns;
    list([&](const Table& rows) {
        for (const Table::Entry& entry : rows.entries())
            columns[entry.name].insert(columns[entry.name].end(), entry.column.numbers().begin(),
                                       entry.column.numbers().end());
        check_rows(as_double(columns["event"].size()));
    });
    std::vector<double> finite = columns["distance"];
    std::erase_if(finite, [](double distance) { return std::isnan(distance); });
    const double typical = median(std::move(finite));
    Table table;
    for (const char* name : {"event", "other", "distance"})
        table.set(name, std::move(columns[name]));

    Result& result = findings.result;
    result.summary.set("rows", table.rows()).set("median", typical).set("metric", request.metric);
    findings.report.push_back(fmt::format(
        "{} from {} to {}{}. Add --csv to list them.", count_of(table.rows(), "distance"),
        count_of(events.size(), "event"),
        targets ? count_of(targets->size(), "target") : "other events",
        std::isnan(typical) ? "" : ", with a median of " + length_text(typical, metric->unit)));
    if (dated && dated->paths) {
        findings.report.emplace_back(dated_paths_text);
        if (targets)
            findings.report.back() +=
                " The map and its column have no date, and use all the roads.";
    }
    result.add_main_table("distances", std::move(table));
    if (targets) add_map(document, *metric->metric, request, *targets, result);
    return findings;
}

}  // namespace lnet::dist
