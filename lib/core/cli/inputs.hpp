#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "document/document.hpp"

// How a tool knows what the tools before it read. Each step of the history keeps a digest of each
// of its inputs. A digest holds no path, so it is the same from any directory and on any machine.
namespace lnet::cli {

/// Of the name and content of a file, a whole shapefile or a folder; "-" is standard input. Empty
/// for a pipe, and for what cannot be read.
[[nodiscard]] std::string file_digest(const std::string& path);

/// Of the text alone, so that a document gives the same result from a file as from a pipe.
[[nodiscard]] std::string document_digest(std::string_view text);
[[nodiscard]] std::string saved_document_digest(const std::string& path);

/// Throws UsageError if `output` is a file, or lies in a folder, that a step of the history read.
/// The documents that were read count only if this one came down a pipe from them.
void check_earlier_inputs(const std::string& output, const Document& document, bool is_piped);

}  // namespace lnet::cli
