#pragma once

#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <ranges>

#include "document/document.hpp"

namespace lnet::safety {

/// A digest of a fit's inputs, and of the source that fits it.
class Fingerprint {
public:
    /// Of a range of values that have no padding.
    template <std::ranges::contiguous_range Range>
    [[nodiscard]] Fingerprint with(const Range& values) const {
        return with_bytes(std::as_bytes(std::span(values)));
    }
    [[nodiscard]] const std::string& text() const { return text_; }

private:
    [[nodiscard]] Fingerprint with_bytes(std::span<const std::byte> bytes) const;

    std::string text_;
};

/// Writes values as bytes, or reads them back, so that one list of a fit's fields serves both.
struct Archive {
    bool is_reading = false;
    std::string bytes = {};
    std::size_t position = 0;

    template <typename... Values>
    requires(std::is_trivially_copyable_v<Values>&&...) void operator()(Values&... values) {
        (copy(&values, sizeof values), ...);
    }
    /// A string or a vector, with each item handed to `visit`.
    void each(auto& items, const auto& visit) {
        set_size(items);
        for (auto& item : items) visit(item);
    }
    /// In single precision.
    void rounded(std::vector<double>& values);

private:
    void set_size(auto& items) {
        std::size_t size = items.size();
        (*this)(size);
        if (is_reading) items.resize(std::min(size, bytes.size()));
    }
    void copy(void* value, std::size_t size);
};

/// The document's table `study_fits`: what is costly to fit, kept for the next tool.
class StoredFits {
public:
    /// The document must outlive it.
    explicit StoredFits(const Document& document);

    /// The stored value if it was made from these inputs. Otherwise fit(), which takes the place of
    /// the one of that name and period. Both pass through fields(archive, value), so they are
    /// equal. Several threads may call it at once.
    template <typename Fit, typename Fields>
    [[nodiscard]] auto get(const std::string& name, const std::string& period,
                           const Fingerprint& inputs, const Fit& fit, const Fields& fields) {
        std::optional<std::string> bytes = find({name, period}, inputs);
        const bool is_stored = bytes.has_value();
        Archive archive{is_stored, std::move(bytes).value_or("")};
        decltype(fit()) value = is_stored ? decltype(fit()){} : fit();
        fields(archive, value);
        if (!is_stored) keep({name, period}, inputs, archive.bytes);
        return value;
    }
    void add_to(Result& result) const;

private:
    using Key = std::pair<std::string, std::string>;
    struct Entry {
        std::string digest;     // it covers the data too, so an edit there is noticed
        std::string_view data;  // in the document, or in made_
    };

    [[nodiscard]] std::optional<std::string> find(const Key& key, const Fingerprint& inputs) const;
    void keep(const Key& key, const Fingerprint& inputs, const std::string& bytes);

    mutable std::mutex lock_;
    std::map<Key, Entry> entries_;
    std::deque<std::string> made_;
};

}  // namespace lnet::safety
