#pragma once

#include <set>
#include <unordered_map>

#include "views/disclosure.hpp"

namespace lnet::views {

/// Stands for whatever may not be shown.
inline constexpr std::string_view withheld = "[withheld]";

/// Whether a word is one of a list that has spaces between.
[[nodiscard]] bool is_among(std::string_view word, std::string_view list);

/// Makes a document's commands, summaries and sentences fit to publish.
///
/// An option keeps its value only if its flag is known to quote no record. lnet-build has seen rows
/// that the document lacks, so none of its words pass. Any other tool can only quote the document,
/// and its sentences pass unless they hold a value of a withheld column.
class Redaction {
public:
    /// Both must outlive it.
    Redaction(const Document& whole, const Disclosure& disclosure);

    [[nodiscard]] Record step(const Record& whole) const;
    [[nodiscard]] Record summary(const std::string& result) const;
    /// With each date or time cut to its month, unless times were asked for.
    [[nodiscard]] std::string without_days(std::string text) const;
    /// Whether the name of a model's term holds that of a withheld --mark.
    [[nodiscard]] bool has_withheld_mark(const std::string& term) const;
    /// The withheld columns that --where, --focus, --mark and the like name.
    [[nodiscard]] std::vector<std::string> columns_used() const;

private:
    /// Where the words of a sentence also occur.
    struct Sources {
        bool is_public = false;
        std::set<std::string> withheld_columns;
    };

    void find_sources();
    [[nodiscard]] bool is_public(std::string_view phrase) const;
    [[nodiscard]] std::vector<std::string> columns_in(std::string_view text) const;
    [[nodiscard]] bool allows_column(const std::string& name) const;
    [[nodiscard]] bool allows_condition(const std::string& condition) const;
    [[nodiscard]] bool allows(const Record& step, const std::string& flag,
                              const std::string& value) const;
    [[nodiscard]] std::vector<std::string> withheld_values(const Record& step) const;
    [[nodiscard]] std::string without_quotations(std::string text) const;
    /// Nothing if it cannot be made fit.
    [[nodiscard]] std::optional<std::string> redacted(const Record& step, std::string text) const;
    [[nodiscard]] std::optional<std::string> sentence(const Record& step,
                                                      const std::string& text) const;

    const Document& whole_;
    const Disclosure& disclosure_;
    std::vector<Record> history_;
    std::vector<std::string> withheld_columns_;
    std::vector<std::string> texts_;  // what the keys of sources_ point into
    std::unordered_map<std::string_view, Sources> sources_;
};

}  // namespace lnet::views
