#include "plot/views.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/tool.hpp"

namespace lnet {

std::string Subject::verdict() const {
    const double p_value = summary.number("p_value");
    if (std::isnan(p_value)) return "";
    const double simulations = summary.number("simulations");
    return fmt::format(
        "{}{}{}", cli::p_text(p_value),
        summary.text("null").empty() ? "" : " against the null " + summary.text("null"),
        simulations > 0.0 ? fmt::format(", from {} simulations", simulations) : "");
}

std::vector<View> views_of(const Subject& subject) {
    std::vector<View> views = maps_of(subject);
    const std::vector<View> charts = charts_of(subject);
    views.insert(subject.tool == "fit" || subject.tool == "kfunc" ? views.begin() : views.end(),
                 charts.begin(), charts.end());
    return views;
}

View find_view(const Document& document, const std::string& name) {
    const std::vector<std::string> results = document.result_names();
    const std::string wanted = name.empty()                            ? results.back()
                               : name == "network" || name == "events" ? "build"
                                                                       : name;
    std::vector<std::string> known;
    for (const std::string& result : results) {
        const Subject subject(document, result);
        for (const View& view : views_of(subject)) {
            known.push_back(result + ":" + view.name);
            if (wanted == result || wanted == known.back()) return view;
        }
    }
    const std::string table = wanted.substr(0, wanted.find('.'));
    if (table.size() < wanted.size() && document.find_table(table) != nullptr)
        return {wanted, {}, [&document, table, column = wanted.substr(table.size() + 1)] {
                    return column_map(document, table, column);
                }};
    throw DataError("{} {}; what can be drawn is {}, or any TABLE.COLUMN", in_quotes(wanted),
                    document.tool_of(wanted).empty() ? "is not a result of this document"
                                                     : "is empty, or has no picture",
                    join(known, ", "));
}

}  // namespace lnet
