#include "cli/inputs.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <set>

#include "base/error.hpp"
#include "base/file.hpp"
#include "base/text.hpp"
#include "cli/output.hpp"

namespace lnet::cli {
namespace {

namespace fs = std::filesystem;

/// Only this much of each end is read, so a digest costs the same for a file of any size.
constexpr std::size_t end_bytes = 16384;

/// FNV-1a, which unlike std::hash is the same in every build.
std::string digest_of(std::string_view bytes) {
    std::uint64_t hash = 0xCBF29CE484222325U;
    for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001B3U;
    return fmt::format("{:016x}", hash);
}

std::string sample(std::size_t size, std::string_view head, std::string_view tail) {
    return fmt::format("{}\n{}{}", size, head, tail);
}

/// Empty unless it is a regular file that can be read.
std::string sample_file(const fs::path& path) {
    std::error_code error;
    const std::size_t size = fs::file_size(path, error);
    if (error) return {};
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string head(std::min(size, end_bytes), '\0');
    std::string tail = head;
    if (pread(file.get(), head.data(), head.size(), 0) < 0 ||
        pread(file.get(), tail.data(), tail.size(), static_cast<off_t>(size - tail.size())) < 0)
        return {};
    return sample(size, head, tail);
}

/// Only its layers count, so that a log written beside them changes nothing.
std::string sample_folder(const fs::path& folder) {
    std::set<std::string> layers;
    std::error_code error;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
        const std::string extension = to_lower(entry.path().extension().string());
        if (extension == ".shp" || extension == ".dbf" || extension == ".tab" ||
            extension == ".mif" || extension == ".gdbtable" || extension == ".fgb")
            layers.insert(entry.path().filename().string() + digest_of(sample_file(entry)));
    }
    return "/" + join({layers.begin(), layers.end()}, "/");
}

}  // namespace

std::string file_digest(const std::string& path) {
    std::error_code error;
    const fs::path real = fs::canonical(path == "-" ? "/dev/stdin" : path, error);
    if (error) return {};
    if (fs::is_directory(real, error))
        return digest_of(real.filename().string() + sample_folder(real));
    std::string samples;
    for (const std::string& part : parts_of(real)) samples += sample_file(part);
    return samples.empty() ? "" : digest_of(real.stem().string() + "\n" + samples);
}

std::string document_digest(std::string_view text) {
    const std::size_t shown = std::min(text.size(), end_bytes);
    return digest_of(sample(text.size(), text.substr(0, shown), text.substr(text.size() - shown)));
}

std::string saved_document_digest(const std::string& path) { return digest_of(sample_file(path)); }

void check_earlier_inputs(const std::string& output, const Document& document, bool is_piped) {
    if (output.empty() || output == "-") return;
    std::set<std::string> read;
    for (const Record& step : document.history()) {
        for (const std::string& digest : step.texts("read")) read.insert(digest);
    }
    std::error_code error;
    const fs::path target = fs::weakly_canonical(fs::absolute(output), error);
    if (read.contains(file_digest(target.parent_path()))) refuse_input_folder(output);
    if (!fs::is_regular_file(target, error)) return;
    if (read.contains(file_digest(target)) ||
        (is_piped && read.contains(saved_document_digest(target)))) {
        throw UsageError(
            "{} is an input of an earlier step, or a copy of one, and inputs are never "
            "overwritten; write to another file",
            output);
    }
}

}  // namespace lnet::cli
