#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace lnet {

/// The most that is read into memory from one file or stream, after any decompression.
inline constexpr std::size_t max_input_bytes = 4'000'000'000;

/// Owns a file descriptor.
class Descriptor {
public:
    explicit Descriptor(int descriptor) : descriptor_(descriptor) {}
    ~Descriptor() { static_cast<void>(close()); }
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;

    [[nodiscard]] int get() const { return descriptor_; }
    /// False if the system reports an error.
    [[nodiscard]] bool close();

private:
    int descriptor_;
};

/// Why the last system call failed.
[[nodiscard]] std::string system_reason();

/// "standard input" for "-", else the path.
[[nodiscard]] std::string input_name(const std::string& path);

/// Reads to the end, without seeking. Throws DataError, also beyond max_input_bytes.
[[nodiscard]] std::string read_all(int descriptor, const std::string& name);
/// "-" is standard input.
[[nodiscard]] std::string read_file(const std::string& path);
/// Up to `size` bytes from the start of a regular file.
[[nodiscard]] std::string read_start(const std::string& path, std::size_t size);

/// False if the system reports an error.
[[nodiscard]] bool write_all(int descriptor, std::string_view bytes);

}  // namespace lnet
