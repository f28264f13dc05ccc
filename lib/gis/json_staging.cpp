#include "gis/json_staging.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"

namespace lnet::gis {
namespace {

constexpr std::size_t max_json_depth = 100;

std::string_view leading_integer(std::string_view text) {
    const std::size_t end = text.find_first_not_of("0123456789", text.starts_with('-') ? 1 : 0);
    return end < text.size() && contains(".eE", text.substr(end, 1)) ? "" : text.substr(0, end);
}

/// What a map server says of its own reply.
class Paging {
public:
    void note(std::string_view key, std::string_view value) {
        if (key == "exceededTransferLimit" && value.starts_with("true")) {
            throw DataError(
                "it is only one page of a server's reply (exceededTransferLimit is true); download "
                "the whole layer, or fetch every page with resultOffset and take that key out");
        }
        if (key == "numberMatched" || key == "totalFeatures") matched_ = count_in(value);
        if (key == "numberReturned") returned_ = count_in(value);
    }

    void check() const {
        if (!(returned_ < matched_)) return;
        throw DataError(
            "it is only one page of a server's reply, with {} of {} features (numberReturned); "
            "download the whole layer, or fetch every page and take that key out",
            returned_, matched_);
    }

private:
    static double count_in(std::string_view value) {
        return parse_number(leading_integer(value)).value_or(missing);
    }

    double matched_ = missing;
    double returned_ = missing;
};

}  // namespace

std::string staged_json(std::string text) {
    const std::string_view all = text;
    Paging paging;
    std::string staged;
    std::string_view key;
    std::size_t copied = 0;
    std::size_t depth = 0;
    for (std::size_t at = 0; at < all.size(); ++at) {
        const char c = all[at];
        if (c == '"') {
            const std::size_t first = ++at;
            while (at < all.size() && all[at] != '"') at += all[at] == '\\' ? 2U : 1U;
            key = all.substr(first, at - first);
        } else if (c == '{' || c == '[') {
            if (++depth > max_json_depth)
                throw DataError("the JSON is nested more than {} levels deep", max_json_depth);
        } else if (c == '}' || c == ']') {
            --depth;
        } else if (c == ':') {
            const std::size_t first = std::min(all.find_first_not_of(" \n\t", at + 1), all.size());
            if (depth <= 2) paging.note(key, all.substr(first));
            if (depth == 1 && key == "osm3s")
                throw DataError("it is Overpass JSON, which is not read; ask for [out:xml]");
            const std::string_view integer = leading_integer(all.substr(first));
            // A feature stands alone on its line, or in the array of a collection.
            const bool is_feature_id = key == "id" && (depth == 1 || depth == 3);
            if (integer.size() < (is_feature_id ? 1U : 16U)) continue;
            staged.append(all.substr(copied, first - copied)).append(1, '"');
            staged.append(integer).append(1, '"');
            copied = first + integer.size();
        }
    }
    if (depth != 0) throw DataError("the JSON is cut off or damaged; fetch it again");
    paging.check();
    if (copied == 0) return text;
    staged.append(all.substr(copied));
    return staged;
}

void refuse_wfs_page(std::string_view start) {
    Paging paging;
    for (const std::string key : {"numberMatched", "numberReturned"}) {
        if (const std::size_t at = start.find(key + "=\""); at != std::string_view::npos)
            paging.note(key, start.substr(at + key.size() + 2));
    }
    paging.check();
}

}  // namespace lnet::gis
