#include "estimated_columns.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "columns/estimated.hpp"
#include "estimation/estimates.hpp"
#include "ingest/names.hpp"
#include "ingest/traffic.hpp"
#include "road_columns.hpp"

namespace lnet::build {
namespace {

/// Positive, or missing.
std::vector<double> known_values(const Document& document, const std::string& name, bool literal,
                                 const Warn& warn) {
    if (is_filled_column(document, name))
        throw DataError("it holds estimates already; name the column of counts");
    std::vector<double> values = document.numbers("edges", name);
    std::size_t unused = 0;
    if (!literal)
        unused =
            blank_placeholders(values, names_traffic(name) ? Quantity::named : Quantity::unknown);
    const double ceiling = literal ? infinity : traffic_ceiling(values);
    for (double& value : values) {
        if (std::isnan(value) || (value > 0.0 && value <= ceiling)) continue;
        value = missing;
        ++unused;
    }
    if (unused > 0)
        warn(
            fmt::format("--estimate: {} is taken as unknown on {} where it is not positive, is a "
                        "code such as 9999, or is a hundred times that of nearly all others",
                        in_quotes(name), count_of(unused, "edge")));
    return values;
}

Record errors_record(const EstimateErrors& errors) {
    return Record()
        .set("median", errors.median)
        .set("wide", errors.wide)
        .set("mean", errors.mean)
        .set("bias", errors.bias);
}

std::string errors_in_words(const std::string& name, const RoadEstimates& made, bool has_classes) {
    return fmt::format(
        "With whole streets left out, half of the estimates of {} were within a factor of {:.2f} "
        "of the count, and four in five within {:.2f}. Taking the median{} gives {:.2f} and "
        "{:.2f}.",
        name, made.left_out.median, made.left_out.wide, has_classes ? " of the class" : "",
        made.naive.median, made.naive.wide);
}

std::string caution_in_words(const RoadEstimates& made) {
    return fmt::format(
        "That holds for streets like the counted ones. The third of those with the fewest through "
        "routes, estimated from the rest, got {:.2f} and {:.2f}, and typically {:.2f} times their "
        "count. If streets were counted because they are busy, the estimates for the others are "
        "too high and their intervals too narrow, which these checks cannot show.",
        made.quiet.median, made.quiet.wide, made.quiet.bias);
}

Record add_estimate(Document& document, const std::string& name, bool literal, Report& report,
                    const Warn& warn) {
    const std::vector<double> values = known_values(document, name, literal, warn);
    const FilledColumns columns(name);
    for (const std::string& taken : {columns.value, columns.lower, columns.upper, columns.by}) {
        if (document.has_column("edges", taken) && !has_estimates(document, name))
            throw DataError("edges already has a column {}", in_quotes(taken));
    }
    std::string class_column = literal ? "" : road_class_column(document);
    if (class_column == name) class_column.clear();
    const Network& network = document.network();
    RoadEstimates made = estimate_roads(network, RoadSites(document, class_column), values);

    Column by(Column::Kind::text);
    std::size_t estimated = 0, extrapolated = 0;
    double length = 0.0;
    for (EdgeId edge = 0; edge < values.size(); ++edge) {
        const bool is_counted = !std::isnan(values[edge]);
        by.push_text(is_counted                   ? "count"
                     : made.is_extrapolated[edge] ? "extrapolation"
                                                  : "estimate");
        estimated += is_counted ? 0U : 1U;
        extrapolated += made.is_extrapolated[edge] ? 1U : 0U;
        length += is_counted ? 0.0 : network.edge(edge).length;
    }
    const double share = length / network.total_length();
    report.push_back(fmt::format(
        "{} has an estimate for {} of {}, {} of the length, from {} on {}. {} marks them, and "
        "calls {} of them an extrapolation, as few counted roads are like them.",
        columns.value, with_commas(estimated), count_of(values.size(), "edge"), percent_text(share),
        count_of(made.counts, "count"), count_of(made.streets, "street"), columns.by,
        with_commas(extrapolated)));
    report.push_back(errors_in_words(name, made, !class_column.empty()));
    report.push_back(caution_in_words(made));
    if (made.left_out.median * made.left_out.wide >= made.naive.median * made.naive.wide)
        warn(
            fmt::format("--estimate: on streets with no count, the estimates of {} are no better "
                        "than taking the median{}",
                        in_quotes(name), class_column.empty() ? "" : " of the class"));
    document.set_column("edges", columns.value, std::move(made.value));
    document.set_column("edges", columns.lower, std::move(made.lower));
    document.set_column("edges", columns.upper, std::move(made.upper));
    document.set_column("edges", columns.by, std::move(by));
    return Record()
        .set("counts", made.counts)
        .set("streets", made.streets)
        .set("estimated", estimated)
        .set("extrapolated", extrapolated)
        .set("length_share", share)
        .set("left_out", errors_record(made.left_out))
        .set("naive", errors_record(made.naive))
        .set("quiet", errors_record(made.quiet))
        .set("kriging_weight", made.kriging_weight)
        .set("street_share", made.parameters.street_share)
        .set("street_range", made.parameters.street_range)
        .set("area_share", made.parameters.area_share)
        .set("area_range", made.parameters.area_range);
}

}  // namespace

void add_estimates(Document& document, const std::vector<std::string>& columns, bool literal,
                   Quality& quality, const Warn& warn) {
    for (const std::string& wanted : columns) {
        const std::string name = require_column(document.table("edges"), wanted, "--estimate");
        try {
            const Record made = add_estimate(document, name, literal, quality.report, warn);
            quality.summary.set("estimates", quality.summary.member("estimates").set(name, made));
        } catch (const DataError& error) {
            throw DataError("--estimate {}: {}", in_quotes(name), error.what());
        }
    }
}

}  // namespace lnet::build
