#pragma once

#include "assemble/request.hpp"
#include "context/context.hpp"

namespace lnet::build {

using Options = BuildRequest;

/// Every file that a build reads.
[[nodiscard]] std::vector<std::string> input_paths(const Options& options);

/// A document from files of roads and events, with an account of their quality.
[[nodiscard]] NewDocument from_files(const Options& given, Context& context);

/// A silent context that reads files of places too.
class FileContext : public Context {
public:
    using Context::Context;

    [[nodiscard]] PlacedRows read_places(const Document& document,
                                         const std::string& path) override;

    std::vector<std::string> encodings;  ///< of those files, as --encoding states them
};

}  // namespace lnet::build
