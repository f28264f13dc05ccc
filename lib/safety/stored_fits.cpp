#include "safety/stored_fits.hpp"

#include <glib.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "base/error.hpp"

namespace lnet::safety {

extern const char* const fitting_digest;  // from CMake

namespace {

constexpr std::array fit_columns{"fit", "period", "digest", "data"};

std::string take_string(gchar* text) {
    return std::unique_ptr<gchar, decltype(&g_free)>(text, g_free).get();
}

}  // namespace

Fingerprint Fingerprint::with_bytes(std::span<const std::byte> bytes) const {
    const auto digest = std::hash<std::string_view>();
    const std::size_t own = digest({reinterpret_cast<const char*>(bytes.data()), bytes.size()});
    Fingerprint next;
    next.text_ =
        fmt::format("{:016x}", digest(fmt::format("{} {} {}", fitting_digest, text_, own)));
    return next;
}

void Archive::rounded(std::vector<double>& values) {
    std::vector<float> singles(values.begin(), values.end());
    set_size(singles);
    if (!singles.empty()) copy(singles.data(), singles.size() * sizeof(float));
    values.assign(singles.begin(), singles.end());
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
    if (table["data"].is_numeric()) return;
    for (std::size_t row = 0; row < table.rows(); ++row)
        entries_[{table["fit"].as_text(row), table["period"].as_text(row)}] = {
            table["digest"].as_text(row), table["data"].text(row)};
}

std::optional<std::string> StoredFits::find(const Key& key, const Fingerprint& inputs) const {
    const std::lock_guard guard(lock_);
    const auto found = entries_.find(key);
    if (found == entries_.end() || found->second.digest != inputs.with(found->second.data).text())
        return {};
    const std::string_view text = found->second.data;
    std::string bytes(text.size() / 4 * 3 + 3, '\0');
    gint state = 0;
    guint saved = 0;
    bytes.resize(g_base64_decode_step(text.data(), text.size(),
                                      reinterpret_cast<guchar*>(bytes.data()), &state, &saved));
    return bytes;
}

void StoredFits::keep(const Key& key, const Fingerprint& inputs, const std::string& bytes) {
    std::string text =
        take_string(g_base64_encode(reinterpret_cast<const guchar*>(bytes.data()), bytes.size()));
    const std::lock_guard guard(lock_);
    const std::string_view data = made_.emplace_back(std::move(text));
    entries_[key] = {inputs.with(data).text(), data};
}

void StoredFits::add_to(Result& result) const {
    if (made_.empty() && !entries_.empty()) return;  // the document has them all
    std::vector columns(fit_columns.size(), Column(Column::Kind::text));
    for (const auto& [key, entry] : entries_) {
        const std::array<std::string_view, fit_columns.size()> row{key.first, key.second,
                                                                   entry.digest, entry.data};
        for (std::size_t at = 0; at < row.size(); ++at) columns[at].push_text(row.at(at));
    }
    Table table;
    for (std::size_t at = 0; at < columns.size(); ++at)
        table.set(fit_columns.at(at), std::move(columns[at]));
    result.tables.push_back({"study_fits", std::move(table)});
}

}  // namespace lnet::safety
