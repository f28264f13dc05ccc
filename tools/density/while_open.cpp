#include "while_open.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "columns/open_roads.hpp"
#include "columns/place_names.hpp"

namespace lnet::density {

Surface exposure_while_open(const Document& document, Surface exposure) {
    const std::optional<Surface> open = open_shares(document, [](const std::string&) {});
    if (!open) return exposure;
    std::vector<double> values = exposure.values();
    for (std::size_t row = 0; row < values.size(); ++row)
        values[row] *= open->values()[exposure.stretches()[row].edge];
    return {document.network(), exposure.stretches(), std::move(values)};
}

void add_density_while_open(const DensityStudy& study) {
    const Document& document = study.document;
    const std::optional<Surface> open = open_shares(document, study.context.warner());
    if (!open) return;
    std::vector<double> weights = open->at(document.events());
    const auto briefest = std::min_element(weights.begin(), weights.end());
    if (*briefest < 0.1) {
        const auto row = static_cast<std::size_t>(briefest - weights.begin());
        study.context.warn(fmt::format(
            "the event in row {}, {}, stands for {} while open, as its road was open so briefly",
            row, describe_place(document, document.events()[row]), rounded_text(1.0 / *briefest)));
    }
    for (std::size_t event = 0; event < weights.size(); ++event)
        weights[event] = study.weights[event] / weights[event];
    Density density = study.request.smoothing.method == DensityMethod::fused
                          ? study.smoother.fuse_rate(study.weights, *open)
                          : study.smoother.smooth(weights);

    const std::vector<Stretch>& lixels = study.smoother.lixels().lixels;
    double peak = 0.0;
    Location peak_at;
    bool has_unopened = false;
    for (std::size_t row = 0; row < lixels.size(); ++row) {
        if (open->values()[lixels[row].edge] == 0.0) {
            density.lixels[row] = missing;
            has_unopened = true;
        } else if (density.lixels[row] > peak) {
            peak = density.lixels[row];
            peak_at = lixels[row].middle();
        }
    }
    if (has_unopened && study.request.smoothing.method != DensityMethod::fused)
        study.context.warn(
            "kernels also spread over the roads that were never open, which lowers the density "
            "beside them; lnet-build --roads-where leaves them out");
    Result& result = study.findings.result;
    study.smoother.add_values("_open", std::move(density), result);
    result.summary.set("peak_open", peak);
    Report& report = study.findings.report;
    report.insert(report.end() - 1,
                  fmt::format("That counts the events as they fell. Had every road been open all "
                              "the time, as in {}_open, the density would be highest {}: {}.",
                              result.prefix(), describe_place(document, peak_at),
                              intensity_text(peak, document.unit())));
}

}  // namespace lnet::density
