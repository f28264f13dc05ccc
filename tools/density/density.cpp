#include "density.hpp"

#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "periods.hpp"
#include "ratios.hpp"
#include "report.hpp"
#include "while_open.hpp"

namespace lnet::density {
namespace {

void check_options(const Options& request) {
    struct MethodOption {
        std::string flag;
        bool is_set;
        std::string methods;
    };
    const MonteCarlo& monte_carlo = request.monte_carlo;
    const std::string method = name_of(density_methods, request.smoothing.method);
    const std::string kernels = "heat sum split split-continuous convolution";
    const std::vector<MethodOption> settings{
        {"--bandwidth", request.bandwidth || request.cross_validates || request.follows_scott,
         kernels},
        {"--kernel", request.kernel.has_value(), "sum split split-continuous convolution"},
        {"--correction", request.correction.has_value(), "sum convolution"},
        {"--adaptive", request.adaptive, "heat sum convolution"},
        {"--tolerance", request.tolerance.has_value(), "split split-continuous"},
        {"--keep", request.keep.has_value(), "voronoi"},
        {"--repeats", request.repeats.has_value(), "voronoi"},
        {"--penalty", request.penalty.has_value(), "fused"},
        {"--leave-one-out", request.leaves_out, kernels + " voronoi"},
        {"--mark", !request.marks.mark.empty(), kernels},
        {"--region", request.regions.count > 0, kernels},
        {"--smooth", !request.smooth.empty(), kernels}};
    for (const MethodOption& setting : settings) {
        if (!setting.is_set || contains(" " + setting.methods + " ", " " + method + " ")) continue;
        throw UsageError("{} is not for --method {}, but for: {}", setting.flag, method,
                         join(split(setting.methods, ' '), ", "));
    }
    if (request.cv_range && !request.cross_validates)
        throw UsageError("--cv-range needs --bandwidth cv");
    if (request.regions.count > 0 && request.leaves_out)
        throw UsageError("--region does not go with --leave-one-out");
    if (request.time_bandwidth && request.by.empty())
        throw UsageError("--time-bandwidth needs --by");
    if (monte_carlo.count() > 0 && request.marks.mark.empty())
        throw UsageError("--sim tests a relative risk; give --mark and --from");
    if (!monte_carlo.null.empty() && monte_carlo.null != "relabel")
        throw UsageError("a relative risk is tested by --null relabel only");
}

void fill_in_smoothing(Options& request) {
    Smoothing& smoothing = request.smoothing;
    const bool convolves = smoothing.method == DensityMethod::convolution;
    smoothing.kernel =
        request.kernel.value_or(convolves ? KernelShape::gaussian : smoothing.kernel);
    smoothing.correction =
        request.correction.value_or(convolves ? EdgeCorrection::uniform : smoothing.correction);
    smoothing.tolerance = request.tolerance.value_or(smoothing.tolerance);
    smoothing.keep = request.keep.value_or(smoothing.keep);
    smoothing.repeats = request.repeats.value_or(smoothing.keep < 1.0 ? 100 : 1);
    smoothing.seed = request.monte_carlo.replicates.seed;
}

void summarise(const Document& document, const Options& request, const Smoother& smoother,
               const DensityMap& map, Record& summary) {
    const Smoothing& smoothing = request.smoothing;
    summary.set("bandwidth", has_bandwidth(smoothing.method) ? smoothing.bandwidth : missing)
        .set("mass", map.mass)
        .set("method", name_of(density_methods, smoothing.method))
        .set_or_null("bandwidth_rule", smoother.rule())
        .set_flag("adaptive", request.adaptive)
        .set_or_null("weight", request.weight)
        .set("events", document.events().size())
        .set("unit", fmt::format("{} per {}", request.weight.empty() ? "events" : request.weight,
                                 document.unit() == Unit::metre ? "metre" : "unit"))
        .set("table", smoother.lixels().name)
        .set("lixels", smoother.lixels().lixels.size())
        .set("longest_lixel", map.longest_lixel)
        .set("peak", map.peak);
    if (smoothing.method == DensityMethod::fused) summary.set("penalty", smoothing.penalty);
    summary.set("estimator", Record()
                                 .set("kernel", name_of(kernel_shapes, smoothing.kernel))
                                 .set("correction", name_of(edge_corrections, smoothing.correction))
                                 .set("tolerance", smoothing.tolerance)
                                 .set("keep", smoothing.keep)
                                 .set("repeats", smoothing.repeats));
}

void add_density(const DensityStudy& study, DensityMap& map) {
    const Smoothing& smoothing = study.request.smoothing;
    Density density = study.smoother.smooth(study.weights, study.request.leaves_out,
                                            study.context.progress("smoothing"));
    map.survey(study.smoother.lixels().lixels, density.lixels);
    if (has_bandwidth(smoothing.method) && map.longest_lixel > 2.0 * smoothing.bandwidth) {
        study.context.warn(
            fmt::format("lixels of up to {} blur a kernel of {}; lower --lixel to see its detail",
                        length_text(map.longest_lixel, study.document.unit()),
                        length_text(smoothing.bandwidth, study.document.unit())));
    }
    if (density.approximated > 0.0) {
        study.context.warn(
            fmt::format("{} of the events have too many paths to follow, so their kernels are "
                        "approximated; see lnet-density(1)",
                        percent_text(density.approximated)));
    }
    const std::vector<double> left_out =
        study.request.leaves_out ? without_own(density, study.smoother.sites(), study.weights)
                                 : std::vector<double>{};
    study.smoother.add_values("", std::move(density), study.findings.result);
    if (!study.request.leaves_out) return;
    study.findings.result.add_column("events", "_loo", left_out);
    if (const auto lone = std::count(left_out.begin(), left_out.end(), 0.0); lone > 0) {
        study.context.warn(
            fmt::format("{} no other within reach, and a leave-one-out density of zero; a wider or "
                        "--adaptive bandwidth avoids that",
                        count_of(static_cast<std::size_t>(lone), "event has", "events have")));
    }
}

}  // namespace

Findings analyse(const Document& document, const Options& given, Context& context) {
    Options request = given;
    const MonteCarlo& monte_carlo = request.monte_carlo;
    check_options(request);
    fill_in_smoothing(request);
    if (document.events().empty())
        throw DataError("there are no events to estimate a density from");
    const std::vector<double> weights =
        request.weight.empty() ? std::vector(document.events().size(), 1.0)
                               : non_negative_column(document, "events", request.weight);
    const std::vector<std::uint8_t> roles = read_roles(document, request.marks, context.warner());
    // A mistyped column must not wait for the simulations.
    if (!request.smooth.empty()) static_cast<void>(document.numbers("events", request.smooth));
    if (!request.exposure.empty()) static_cast<void>(read_surface(document, request.exposure));
    if (!request.by.empty())
        static_cast<void>(
            read_mark(document, request.by, [](const std::string& /*told_later*/) {}));

    Findings findings{context.new_result("density"), {}};
    Result& result = findings.result;
    PlacedRows extra;
    if (!request.at.empty()) {
        extra = context.read_places(document, request.at);
        result.add_table("at", std::move(extra.table));
    }
    const Smoother smoother(context, document, request, weights, roles, extra.locations, result);
    result.main_table = smoother.lixels().name;
    smoother.lixels().add_to(result);

    const DensityStudy study{context, document, request, smoother, weights, findings};
    DensityMap map;
    add_density(study, map);
    summarise(document, request, smoother, map, result.summary);
    IntensityOf{.suffixes = {"", "_loo"}, .weight = request.weight}.declare(result);
    findings.report = describe_density(document, request, map, smoother.rule(), context.warner());
    add_density_while_open(study);
    if (!request.marks.mark.empty()) add_risk(study, roles, monte_carlo.count());
    if (!request.smooth.empty()) add_smoothed_mark(study);
    if (!request.exposure.empty()) add_rate(study);
    if (!request.by.empty()) add_periods(study);
    return findings;
}

}  // namespace lnet::density
