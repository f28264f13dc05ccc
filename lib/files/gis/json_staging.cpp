#include "gis/json_staging.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "gis/crs.hpp"
#include "gis/geojson_writer.hpp"
#include "gis/paging.hpp"

namespace lnet::gis {
namespace {

constexpr std::size_t max_json_depth = 100;

std::string_view leading_integer(std::string_view text) {
    const std::size_t end = text.find_first_not_of("0123456789", text.starts_with('-') ? 1 : 0);
    return end < text.size() && contains(".eE", text.substr(end, 1)) ? "" : text.substr(0, end);
}

double count_in(std::string_view value) {
    return parse_number(leading_integer(value)).value_or(missing);
}

/// The start of the text, if that is one of ArcGIS's ways to write a coordinate that is not known.
std::string_view leading_unknown(std::string_view text) {
    for (const std::string_view word : {"null", "\"NaN\"", "NaN"}) {
        if (text.starts_with(word)) return text.substr(0, word.size());
    }
    return {};
}

/// One pass over the text, which copies it only if something must be replaced.
class JsonStager {
public:
    explicit JsonStager(std::string_view text) : text_(text) {}

    void scan() {
        std::string_view key;
        std::size_t ordinate = 0;
        for (std::size_t at = 0; at < text_.size(); ++at) {
            const char c = text_[at];
            if (c == '"') {
                const std::size_t first = ++at;
                while (at < text_.size() && text_[at] != '"') at += text_[at] == '\\' ? 2U : 1U;
                key = text_.substr(first, at - first);
            } else if (c == '{' || c == '[') {
                if (++depth_ > max_json_depth)
                    throw DataError("the JSON is nested more than {} levels deep", max_json_depth);
                if (depth_ == 3 && section_ == "features") ++features_;
                ordinate = 0;
            } else if (c == '}' || c == ']') {
                if (depth_ == 3 && section_ == "features") end_feature(at);
                --depth_;
            } else if (c == ':') {
                member(key, value_after(at));
            } else if (c == ',' && ++ordinate >= 2 && is_in_geometry()) {
                // GDAL drops a whole line for one height or measure that is not known.
                if (const std::string_view word = leading_unknown(value_after(at)); !word.empty())
                    replace(word, "0");
            }
        }
        if (depth_ != 0) throw DataError("the JSON is cut off or damaged; fetch it again");
        if (std::isnan(paging_.returned) && features_ > 0) paging_.returned = as_double(features_);
        paging_.check();
    }

    [[nodiscard]] bool has_changes() const { return copied_ > 0; }
    std::string finish() { return std::move(staged_.append(text_.substr(copied_))); }

private:
    [[nodiscard]] std::string_view value_after(std::size_t at) const {
        return text_.substr(std::min(text_.find_first_not_of(" \r\n\t", at + 1), text_.size()));
    }

    /// A feature stands alone on its line, or in the array of a collection.
    [[nodiscard]] std::size_t feature_depth() const { return section_ == "features" ? 3 : 1; }
    [[nodiscard]] bool is_in_geometry() const { return is_geometry_ && depth_ > feature_depth(); }

    void replace(std::string_view part, std::string_view with) {
        const auto first = static_cast<std::size_t>(part.data() - text_.data());
        staged_.append(text_.substr(copied_, first - copied_)).append(with);
        copied_ = first + part.size();
    }

    /// GDAL passes over the properties of a feature that does not say that it is one.
    void end_feature(std::size_t at) {
        if (has_properties_ && !has_type_) replace(text_.substr(at, 0), R"(,"type":"Feature")");
        has_properties_ = has_type_ = false;
    }

    /// The value runs on to the end of the text.
    void member(std::string_view key, std::string_view value) {
        if (depth_ == 1) section_ = key;
        if (depth_ == feature_depth()) is_geometry_ = key == "geometry";
        if (depth_ == 3 && section_ == "features") {
            has_properties_ = has_properties_ || key == "properties";
            has_type_ = has_type_ || (key == "type" && value.starts_with("\"Feature\""));
        }
        if (is_in_geometry()) return geometry_member(key, value);
        if (section_ != "features") {
            note_paging(key, value);
            if (header_member(key, value)) return;
        }
        // GDAL would round long integers, and renumber the ids of features.
        const std::string_view integer = leading_integer(value);
        if (integer.size() >= (key == "id" && (depth_ == 1 || depth_ == 3) ? 1U : 16U))
            replace(integer, fmt::format("\"{}\"", integer));
    }

    void geometry_member(std::string_view key, std::string_view value) {
        if (key == "curvePaths" || key == "curveRings") {
            throw DataError(
                "it holds ArcGIS's true curves ({}), which are not read; fetch it with "
                "returnTrueCurves=false, or as GeoJSON",
                key);
        }
        if (const std::string_view word = leading_unknown(value); !word.empty())
            replace(word, "null");
    }

    void note_paging(std::string_view key, std::string_view value) {
        if (depth_ <= 2 && key == "exceededTransferLimit" && value.starts_with("true")) {
            throw DataError(
                "it is only one page of a server's reply (exceededTransferLimit is true); download "
                "the whole layer, or fetch every page with resultOffset and take that key out");
        }
        if (depth_ <= 2 && (key == "numberMatched" || key == "totalFeatures"))
            paging_.matched = std::fmax(paging_.matched, count_in(value));
        if (depth_ <= 2 && key == "numberReturned") paging_.returned = count_in(value);
        const bool is_link = section_ == "links" && key == "rel";
        if ((is_link && value.starts_with("\"next\"")) ||
            (depth_ == 1 && key == "next" && value.starts_with('"') && !value.starts_with("\"\"")))
            paging_.link = "next";
        if (is_link && paging_.link.empty() && value.starts_with("\"prev"))
            paging_.link = "previous";
    }

    /// Says whether it replaced the value.
    bool header_member(std::string_view key, std::string_view value) {
        if (depth_ == 1 && key == "osm3s")
            throw DataError("it is Overpass JSON, which is not read; ask for [out:xml]");
        if (section_ == "transform" && key == "originPosition") {
            throw DataError(
                "its coordinates are ArcGIS's screen cells, which are not read; fetch it without "
                "quantizationParameters");
        }
        // GDAL looks for Esri's own codes among EPSG's, and reads this type of number as text.
        constexpr std::string_view single = "\"esriFieldTypeSingle\"";
        constexpr std::string_view epsg = "\"EPSG:";
        if (section_ == "spatialReference" && (key == "wkid" || key == "latestWkid") &&
            is_esri_code(leading_integer(value))) {
            const std::string_view code = leading_integer(value);
            replace(code, "null,\"wkt\":" + json_quoted(Crs::parse(std::string(code)).wkt()));
        } else if (section_ == "crs" && value.starts_with(epsg) &&
                   is_esri_code(leading_integer(value.substr(epsg.size())))) {
            replace(value.substr(0, epsg.size()), "\"ESRI:");
        } else if (section_ == "fields" && value.starts_with(single)) {
            replace(value.substr(0, single.size()), "\"esriFieldTypeDouble\"");
        } else {
            return false;
        }
        return true;
    }

    std::string_view text_;
    std::string staged_;
    std::size_t copied_ = 0;
    std::size_t depth_ = 0;
    std::string_view section_;  ///< the key of the outermost member
    bool is_geometry_ = false;  ///< the feature's latest member
    bool has_properties_ = false;
    bool has_type_ = false;
    std::size_t features_ = 0;
    Paging paging_;
};

}  // namespace

std::string staged_json(std::string text) {
    JsonStager stager(text);
    stager.scan();
    return stager.has_changes() ? stager.finish() : std::move(text);
}

}  // namespace lnet::gis
