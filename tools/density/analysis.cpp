#include "density/analysis.hpp"

#include "base/text.hpp"
#include "density/ratios.hpp"
#include "density/report.hpp"
#include "inputs/intensity.hpp"

namespace lnet {
namespace {

void check_flags(const cli::Tool& tool, const DensityRequest& request,
                 const cli::MonteCarlo& monte_carlo) {
    const std::string method = name_of(density_methods, request.smoothing.method);
    const std::string kernels = "heat sum split split-continuous convolution";
    const Names<std::string> users{{"--bandwidth", kernels},
                                   {"--kernel", "sum split split-continuous convolution"},
                                   {"--correction", "sum convolution"},
                                   {"--adaptive", "heat sum convolution"},
                                   {"--tolerance", "split split-continuous"},
                                   {"--keep", "voronoi"},
                                   {"--repeats", "voronoi"},
                                   {"--penalty", "fused"},
                                   {"--leave-one-out", kernels + " voronoi"},
                                   {"--mark", kernels},
                                   {"--smooth", kernels}};
    for (const std::pair<std::string, std::string>& user : users) {
        if (!tool.given(user.first) || contains(" " + user.second + " ", " " + method + " "))
            continue;
        throw UsageError("{} is not for --method {}, but for: {}", user.first, method,
                         join(split(user.second, ' '), ", "));
    }
    if (request.cv_range && !request.cross_validates)
        throw UsageError("--cv-range needs --bandwidth cv");
    if (request.time_bandwidth && request.by.empty())
        throw UsageError("--time-bandwidth needs --by");
    if (monte_carlo.count() > 0 && request.marks.mark.empty())
        throw UsageError("--sim tests a relative risk; give --mark and --from");
    if (!monte_carlo.null.empty() && monte_carlo.null != "relabel")
        throw UsageError("a relative risk is tested by --null relabel only");
}

void fill_in_defaults(const cli::Tool& tool, Smoothing& smoothing) {
    if (smoothing.method == DensityMethod::convolution) {
        if (!tool.given("--kernel")) smoothing.kernel = KernelShape::gaussian;
        if (!tool.given("--correction")) smoothing.correction = EdgeCorrection::uniform;
    }
    if (!tool.given("--repeats") && smoothing.keep < 1.0) smoothing.repeats = 100;
}

void summarise(const Document& document, const DensityRequest& request, const Smoother& smoother,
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
    Density density = study.smoother.smooth(study.weights, study.request.leaves_out);
    map.survey(study.smoother.lixels().lixels, density.lixels);
    if (has_bandwidth(smoothing.method) && map.longest_lixel > 2.0 * smoothing.bandwidth) {
        study.tool.warn(
            fmt::format("lixels of up to {} blur a kernel of {}; lower --lixel to see its detail",
                        length_text(map.longest_lixel, study.document.unit()),
                        length_text(smoothing.bandwidth, study.document.unit())));
    }
    if (density.approximated > 0.0) {
        study.tool.warn(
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
        study.tool.warn(
            fmt::format("{} no other within reach, and a leave-one-out density of zero; a wider or "
                        "--adaptive bandwidth avoids that",
                        count_of(static_cast<std::size_t>(lone), "event has", "events have")));
    }
}

}  // namespace

cli::Findings analyse_density(cli::Tool& tool, Document& document, DensityRequest request,
                              const cli::MonteCarlo& monte_carlo) {
    check_flags(tool, request, monte_carlo);
    fill_in_defaults(tool, request.smoothing);
    request.smoothing.seed = monte_carlo.replicates.seed;
    if (document.events().empty())
        throw DataError("there are no events to estimate a density from");
    const std::vector<double> weights =
        request.weight.empty() ? std::vector(document.events().size(), 1.0)
                               : non_negative_column(document, "events", request.weight);
    const std::vector<std::uint8_t> roles = read_roles(document, request.marks);

    cli::Findings findings{tool.new_result(), {}};
    Result& result = findings.result;
    if (document.tool_of(result.name()) == result.tool()) document.drop_result(result.name());
    cli::Tool::Places extra;
    if (!request.at.empty()) {
        extra = tool.read_places(document, request.at);
        result.add_table("at", std::move(extra.table));
    }
    const Smoother smoother(tool, document, request, weights, roles, extra.locations, result);
    result.main_table = smoother.lixels().name;
    smoother.lixels().add_to(result);

    const DensityStudy study{tool, document, request, smoother, weights, findings};
    DensityMap map;
    add_density(study, map);
    summarise(document, request, smoother, map, result.summary);
    findings.report = describe_density(document, request, map, smoother.rule());
    if (!request.marks.mark.empty()) add_risk(study, roles, monte_carlo.count());
    if (!request.smooth.empty()) add_smoothed_mark(study);
    if (!request.exposure.empty()) add_rate(study);
    if (!request.by.empty()) add_periods(study);
    return findings;
}

}  // namespace lnet
