#include "safety/stored_fits.hpp"

#include <glib.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "base/error.hpp"

namespace lnet::safety {
namespace {

constexpr std::array fit_columns{"fit", "period", "digest", "data"};

std::string take_string(gchar* text) {
    return std::unique_ptr<gchar, decltype(&g_free)>(text, g_free).get();
}

}  // namespace

Fingerprint Fingerprint::with_bytes(std::span<const std::byte> bytes) const {
    const auto digest = [](const void* data, std::size_t size) {
        return take_string(
            g_compute_checksum_for_data(G_CHECKSUM_MD5, static_cast<const guchar*>(data), size));
    };
    const std::string chain = LNET_VERSION + text_ + digest(bytes.data(), bytes.size());
    Fingerprint next;
    next.text_ = digest(chain.data(), chain.size());
    return next;
}

void Archive::copy(void* value, std::size_t size) {
    if (!is_reading) {
        bytes.append(static_cast<const char*>(value), size);
    } else if (position + size <= bytes.size()) {
        std::memcpy(value, bytes.data() + std::exchange(position, position + size), size);
    } else {
        throw DataError("the table study_fits is damaged; remove it");
    }
}

StoredFits::StoredFits(const Document& document) {
    const auto is_there = [&](const char* name) { return document.has_column("study_fits", name); };
    if (!std::ranges::all_of(fit_columns, is_there)) return;
    const Table& table = document.table("study_fits");
    for (std::size_t row = 0; row < table.rows(); ++row)
        entries_[{table["fit"].as_text(row), table["period"].as_text(row)}] = {
            table["digest"].as_text(row), table["data"].as_text(row)};
}

void StoredFits::add_to(Result& result) const {
    std::array<std::vector<std::string>, fit_columns.size()> texts;
    for (const auto& [key, entry] : entries_) {
        std::size_t at = 0;
        for (const std::string* text : {&key.first, &key.second, &entry.digest, &entry.data})
            texts.at(at++).push_back(*text);
    }
    Table table;
    for (std::size_t at = 0; at < texts.size(); ++at)
        table.set(fit_columns.at(at), Column::of_texts(texts.at(at)));
    result.tables.push_back({"study_fits", std::move(table)});
}

std::string StoredFits::encoded(const std::string& bytes) {
    return take_string(
        g_base64_encode(reinterpret_cast<const guchar*>(bytes.data()), bytes.size()));
}

std::string StoredFits::decoded(std::string text) {
    gsize size = 0;
    g_base64_decode_inplace(text.data(), &size);
    text.resize(size);
    return text;
}

}  // namespace lnet::safety
