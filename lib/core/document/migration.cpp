#include "document/migration.hpp"

#include "base/text.hpp"
#include "document/study_flags.hpp"

namespace lnet {
namespace {

/// The options of the run that made a result.
Record recorded_options(const Document& document, const std::string& result) {
    Record options;
    for (const Record& step : document.history()) {
        if (step.text("result") == result) options = step.member("options");
    }
    return options;
}

/// Release 0.1.0 saved no `intensity_of`; it follows from the summary and the options.
void add_intensity_of(Document& document, const std::string& result) {
    const std::string tool = document.tool_of(result);
    if (tool != "density" && tool != "fit") return;
    Record summary = document.summary(result);
    if (summary.has("intensity_of")) return;
    using Texts = std::vector<std::string>;
    const bool is_fit = tool == "fit";
    const Record options = recorded_options(document, result);
    const std::string types = is_fit ? options.text("mark") : "";
    const std::string formula = summary.text("formula");
    const bool types_differ =
        !types.empty() && (options.flag("separate") || contains(formula, types));
    const bool is_log_linear = is_fit && !types_differ && !summary.has("log_pseudolikelihood");
    const bool has_masses = is_fit && document.owner_of("vertices", result + "_mass") == result;
    summary.set("intensity_of",
                Record()
                    .set("suffixes", is_fit ? Texts{"", "_lower", "_upper"} : Texts{"", "_loo"})
                    .set_null("events")
                    .set_or_null("weight", is_fit ? "" : summary.text("weight"))
                    .set_null("period")
                    .set("junctions", has_masses ? "apart" : "none")
                    .set_or_null("types", types)
                    .set_flag("types_differ", types_differ)
                    .set_or_null("formula", is_log_linear ? formula : ""));
    document.set_summary(result, summary);
}

/// Before summary.study, a study's flags were only in the history. The latest of each holds.
void add_study(Document& document) {
    if (document.summary("study").dump() != "{}") return;
    Record study;
    for (const std::string& result : document.result_names()) {
        if (!contains(" risk hotspots corridors effect ", " " + document.tool_of(result) + " "))
            continue;
        const Record options = recorded_options(document, result);
        for (const char* flag : study_flags)
            study.set_or_null(flag, (options.has(flag) ? options : study).text(flag));
        document.set_summary("study", study);
    }
}

}  // namespace

void migrate(Document& document) {
    for (const std::string& result : document.result_names()) add_intensity_of(document, result);
    add_study(document);
}

}  // namespace lnet
