#include "for_programs.hpp"

#include <utility>

#include "document/table_writer.hpp"
#include "gis/column_file.hpp"

namespace lnet {

Record outline_of(const Document& document) {
    Record tables, summaries, outline;
    for (const std::string& name : document.table_names())
        tables.set(name, document.table(name).names());
    for (const std::string& name : document.result_names())
        summaries.set(name, document.summary(name));
    outline.set_or_null("crs", document.crs()).set("tables", tables);
    return outline.set("summary", summaries).set("history", document.history());
}

void write_columns(const Document& document, const ExportRequest& request, const Warn& warn,
                   const Sink& sink) {
    std::optional<gis::Features> features = export_features(document, request, std::nullopt, warn);
    sink(gis::column_file_start);
    if (features) {
        if (features->crs) sink("\"crs\":" + json_string(features->crs->definition()) + ",");
        StoredTable geometry;
        geometry.table.set("wkb", gis::hex_wkb(*features));
        sink("\"geometry\":");
        write_json(geometry, sink);
        sink(",");
    }
    sink("\"columns\":");
    write_json(StoredTable{request.table,
                           features ? std::move(features->attributes)
                                    : with_plain_text(document.table(request.table)),
                           {}},
               sink);
    sink("}\n");
}

}  // namespace lnet
