#pragma once

#include <functional>
#include <string>
#include <vector>

#include "document/document.hpp"

namespace lnet {

/// Paragraphs in plain words. A line that starts with a space is part of a table.
using Report = std::vector<std::string>;

/// What an analysis found: for the document, and in words.
struct Findings {
    Result result;
    Report report;
    /// If set, it is all the output: the main table as CSV, written as it is computed. The document
    /// and the context must outlive it.
    std::function<void(const Sink&)> csv = {};
};

/// What comes of building or simulating, which make a document anew.
struct NewDocument {
    Document document;
    std::string result;  ///< the name of its summary
    std::string main_table;
    Report report;
};

/// For reports: "p = 0.001", or "p < 1e-300" when it is too small for a double.
[[nodiscard]] std::string p_text(double p_value);

}  // namespace lnet
