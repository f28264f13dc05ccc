#include "base/counts.hpp"

#include <charconv>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {

std::size_t parse_count(const std::string& flag, const std::string& value, std::size_t least,
                        std::size_t most) {
    std::size_t count = 0;
    const char* const end = value.data() + value.size();
    const auto parsed = std::from_chars(value.data(), end, count);
    if (parsed.ec != std::errc{} || parsed.ptr != end || count < least || count > most) {
        throw UsageError("{}: {} is not a whole number from {} to {}", flag, in_quotes(value),
                         least, most);
    }
    return count;
}

}  // namespace lnet
