#include "safety/spf.hpp"

#include <algorithm>

#include "base/miles.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "safety/study.hpp"

namespace lnet::safety {
namespace {

/// A function that misses the record by more than this factor has a mistake in its units.
constexpr double largest_miss = 100.0;

/// A function's values on edges or at junctions; the first is missing where either cannot be used.
struct SpfValues {
    SpfValues(const std::string& flag, const Spf& spf, std::size_t rows, const Variables& variables)
        : yearly(numbers_of(flag, spf.mean, rows, variables)),
          overdispersion(numbers_of(flag + "-k", spf.overdispersion, rows, variables)) {
        for (std::size_t row = 0; row < rows; ++row) {
            if (!(yearly[row] > 1e-30 && yearly[row] < 1e30 && overdispersion[row] >= 0.0 &&
                  overdispersion[row] < 1e30))
                yearly[row] = missing;
        }
    }

    static std::vector<double> numbers_of(const std::string& flag, const std::string& formula,
                                          std::size_t rows, const Variables& variables) {
        try {
            const Column values = evaluate(parse_expression(formula), rows, variables);
            if (!values.is_numeric()) throw DataError("{} is text", in_quotes(formula));
            return values.numbers();
        } catch (const UsageError& error) {
            throw UsageError("{}: {}", flag, error.what());
        } catch (const DataError& error) {
            throw DataError("{}: {}", flag, error.what());
        }
    }

    std::vector<double> yearly, overdispersion;
};

void require_traffic(const Study& study, const std::string& name) {
    if (study.options().exposure.empty())
        throw DataError(
            "{} needs the roads' traffic; name its column with --exposure, or join it with "
            "lnet-build --covariate",
            name);
}

SpfValues section_values(const Study& study) {
    const Document& document = study.document();
    std::vector<Location> middles;
    for (EdgeId edge = 0; edge < document.network().edge_count(); ++edge)
        middles.push_back({edge, document.network().edge(edge).length / 2.0});
    const auto variables = [&](const std::string& name) -> Column {
        const bool is_given = document.has_column("edges", name);
        if (name == study.options().exposure || (name == "traffic" && !is_given)) {
            require_traffic(study, name);
            return study.traffic().of_edges();
        }
        if (is_given || (name != "km" && name != "miles"))
            return covariate_at(document, name, middles);
        if (document.unit() != Unit::metre)
            throw DataError("planar numbers have no {}; write length", name);
        std::vector<double> lengths = document.numbers("edges", "length");
        for (double& length : lengths) length /= name == "km" ? 1000.0 : metres_per_mile;
        return lengths;
    };
    return {"--spf-section", study.options().section_spf, middles.size(), variables};
}

/// The major road is the busiest arm, and the minor the third busiest: the side road of a T, or the
/// busier one of a crossroads.
SpfValues junction_values(const Study& study) {
    const Document& document = study.document();
    const Units& units = study.units();
    const Traffic& traffic = study.traffic();
    std::vector<std::size_t> vertices;
    std::vector<Location> on_major;
    std::vector<double> major_traffic, minor_traffic;
    for (std::uint32_t junction = 0; junction < units.junction_count(); ++junction) {
        const std::span<const LinkEnd> ends = units.links().ends_at(units.vertex(junction));
        std::vector<LinkEnd> arms(ends.begin(), ends.end());
        const auto traffic_of = [&](LinkEnd arm) { return traffic[units.links().edge_at(arm)]; };
        std::ranges::stable_sort(arms, std::greater(),
                                 [&](LinkEnd arm) { return std::fmax(0.0, traffic_of(arm)); });
        vertices.push_back(units.vertex(junction));
        on_major.push_back(units.links().location_at(units.links().inside(arms[0], 0.0)));
        major_traffic.push_back(traffic_of(arms[0]));
        minor_traffic.push_back(traffic_of(arms[2]));
    }
    const auto variables = [&](const std::string& name) -> Column {
        if (document.has_column("vertices", name))
            return document.table("vertices")[name].select(vertices);
        if (name != "major_traffic" && name != "minor_traffic" && name != study.options().exposure)
            return covariate_at(document, name, on_major);
        require_traffic(study, name);
        return name == "minor_traffic" ? minor_traffic : major_traffic;
    };
    return {"--spf-junction", study.options().junction_spf, vertices.size(), variables};
}

/// An edge's accidents are spread evenly along it. So is their variance, and then every part of the
/// edge gives its own count the weight that the whole would.
void spread_along(const Units& units, const SpfValues& of_edges, risk::SuppliedRates& rates) {
    std::vector<Stretch> stretches;
    for (std::uint32_t unit = units.junction_count(); unit < units.size(); ++unit) {
        stretches.clear();
        units.add_stretches(units.cells_of(unit), stretches);
        double mean = 0.0, variance = 0.0;
        for (const Stretch& stretch : stretches) {
            if (!(stretch.length() > 0.0)) continue;
            const double whole = of_edges.yearly[stretch.edge];
            const double part =
                whole * stretch.length() / units.network().edge(stretch.edge).length;
            mean += part;
            variance += part * whole * of_edges.overdispersion[stretch.edge];
        }
        rates.mean[unit] = mean > 0.0 ? mean : missing;
        rates.overdispersion[unit] = variance / (mean * mean);
    }
}

/// Turns accidents a year into those recorded in the period, calibrated if that is asked for.
Record fit_to_period(const Study& study, const std::string& flag, Run run,
                     risk::SuppliedRates& rates, const Warn& warn) {
    const Units& units = study.units();
    const std::vector<double> counts = risk::count_by_unit(units, study.accidents(study.events()));
    const bool is_of_junctions = run.end <= units.junction_count();
    double predicted = 0.0, observed = 0.0, extent = 0.0, lacking = 0.0, events_lacking = 0.0;
    for (std::uint32_t unit = run.first; unit < run.end; ++unit) {
        const double size = is_of_junctions ? 1.0 : units.length(unit);
        extent += size;
        if (!rates.covers(unit)) {
            lacking += size;
            events_lacking += counts[unit];
            continue;
        }
        rates.mean[unit] *= study.period().years() * units.open_share(unit) /
                            (study.recording().exposure(unit) * study.recording().to_whole(unit));
        rates.overdispersion[unit] = std::max(1e-9, rates.overdispersion[unit]);
        predicted += rates.mean[unit];
        observed += counts[unit];
    }
    if (!(predicted > 0.0))
        throw DataError(
            "{0} has a value nowhere: it must be above zero, {0}-k zero or more, and what they use "
            "known",
            flag);
    const std::string comparison =
        fmt::format("{} predicts {} events in the period where there were {}", flag,
                    rounded_text(predicted), with_commas(static_cast<std::size_t>(observed)));
    const bool calibrates = study.options().spf_calibration == "local";
    if (calibrates && observed == 0.0)
        throw DataError("{}, so it cannot be calibrated", comparison);
    if (!calibrates &&
        std::max(predicted / (observed + 1.0), observed / (predicted + 1.0)) > largest_miss)
        throw DataError("{}; it must give accidents a year, so check its units", comparison);
    const double factor = observed / predicted;
    for (std::uint32_t unit = run.first; calibrates && unit < run.end; ++unit)
        rates.mean[unit] *= factor;
    warn(fmt::format("{}: a calibration factor of {}, which {}", comparison, rounded_text(factor),
                     calibrates ? "is applied" : "--spf-calibration local would apply"));
    if (lacking > 0.0)
        warn(fmt::format(
            "{} has no positive value {}, with {}, as where a column it uses is blank; there the "
            "model "
            "fitted to these data stands in",
            flag,
            is_of_junctions
                ? fmt::format("at {} of {}", with_commas(static_cast<std::size_t>(lacking)),
                              count_of(run.size(), "junction"))
                : fmt::format("on {} of the length", percent_text(lacking / extent)),
            count_of(static_cast<std::size_t>(events_lacking), "event")));
    return Record()
        .set("predicted", predicted)
        .set("observed", observed)
        .set("calibration_factor", factor)
        .set_flag("calibrated", calibrates)
        .set("share_covered", 1.0 - lacking / extent);
}

bool is_supplied(const std::string& flag, const Spf& spf) {
    if (!spf.mean.empty() && spf.overdispersion.empty())
        throw UsageError("{0} needs the overdispersion that was published with it, as {0}-k", flag);
    return !spf.mean.empty();
}

void warn_of_no_length(const std::string& formula, const Warn& warn) {
    const Expression expression = parse_expression(formula);
    const auto is_length = [](const std::string& name) {
        return name == "length" || name == "km" || name == "miles";
    };
    if (expression.kind != Expression::Kind::name &&
        std::ranges::none_of(expression.variables(), is_length))
        warn(
            "--spf-section is taken as the accidents a year on a whole edge, however long; if it "
            "is a rate, multiply it by miles, km or length");
}

}  // namespace

AppliedSpf apply_spf(const Study& study, const Warn& warn) {
    const Options& options = study.options();
    const bool has_sections = is_supplied("--spf-section", options.section_spf);
    const bool has_junctions = is_supplied("--spf-junction", options.junction_spf);
    if (!has_sections && !has_junctions) {
        if (!(options.section_spf.overdispersion + options.junction_spf.overdispersion).empty() ||
            options.spf_calibration == "local")
            warn(
                "there is no --spf-section or --spf-junction, so the other --spf flags do nothing");
        return {};
    }
    if (!(study.period().years() > 0.0))
        throw DataError(
            "a safety performance function gives accidents a year, so it needs dates; name them "
            "with lnet-build --time");
    const Units& units = study.units();
    AppliedSpf applied{{std::vector(units.size(), missing), std::vector(units.size(), missing)},
                       {}};
    risk::SuppliedRates& rates = applied.rates;
    if (has_sections) {
        spread_along(units, section_values(study), rates);
        warn_of_no_length(options.section_spf.mean, warn);
        applied.summary.set("sections",
                            fit_to_period(study, "--spf-section",
                                          {units.junction_count(), units.size()}, rates, warn));
    }
    if (has_junctions && units.junction_count() > 0) {
        const SpfValues values = junction_values(study);
        std::ranges::copy(values.yearly, rates.mean.begin());
        std::ranges::copy(values.overdispersion, rates.overdispersion.begin());
        applied.summary.set(
            "junctions",
            fit_to_period(study, "--spf-junction", units.of_kind(Units::junctions), rates, warn));
    }
    return applied;
}

}  // namespace lnet::safety
