#include "columns/estimated.hpp"

namespace lnet {

bool is_filled_column(const Document& document, const std::string& name) {
    const FilledColumns columns(name.substr(0, name.rfind("_filled")));
    return (name == columns.value || name == columns.lower || name == columns.upper) &&
           document.has_column("edges", columns.by);
}

bool has_estimates(const Document& document, const std::string& name) {
    const FilledColumns columns(name);
    return document.has_column("edges", columns.value) && document.has_column("edges", columns.by);
}

}  // namespace lnet
