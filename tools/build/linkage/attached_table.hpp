#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "assemble/event_file.hpp"
#include "document/record.hpp"
#include "vocabulary/code_book.hpp"

namespace lnet {

/// One --attach, with its --attach-by.
struct Attachment {
    std::string name, path, layer;
    std::string event_key, own_key;  ///< lists of columns
};

/// Throws UsageError.
[[nodiscard]] std::vector<Attachment> parse_attachments(const EventRequest& request);

/// A table of casualties or vehicles, with its rows in groups by the accident that they name.
class AttachedTable {
public:
    struct AttachedFile {
        std::string file;
        gis::Layer layer;
        Table typed;                      ///< its cells, with numbers read in the file's own style
        std::vector<std::size_t> groups;  ///< of each row; no_row if it has no key
    };

    /// Reads the files of one NAME, as one table. Throws DataError.
    AttachedTable(const std::vector<Attachment>& parts, const EventRequest& request,
                  vocab::CodeBook& labels, const Warn& warn);

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const std::vector<AttachedFile>& parts() const { return parts_; }
    [[nodiscard]] std::size_t group_count() const { return sizes_.size(); }

    /// Adds NAME_rows and NAME_COLUMN to the file's linked ones, and its rows to the attached
    /// ones. Files come in order.
    void attach_to(EventFile& file);
    /// For each row of a file that it is attached to, its group or no_row.
    [[nodiscard]] const std::vector<std::size_t>& groups_of(const EventFile& file) const {
        return groups_of_events_[file.index];
    }

    /// Counts the rows with no partner on both sides, warns of them and lists them in the rejects.
    /// Throws DataError if no row has one.
    [[nodiscard]] Record account(const std::vector<EventFile>& files, const EventRequest& request,
                                 const Warn& warn) const;

private:
    void read_part(const Attachment& attachment, const EventRequest& request,
                   vocab::CodeBook& labels, const Warn& warn);
    void summarise();
    [[nodiscard]] std::size_t find_group(const std::string& key);
    [[nodiscard]] std::size_t list_orphans(const EventRequest& request) const;

    std::string name_, event_key_;
    std::vector<AttachedFile> parts_;
    std::unordered_map<std::string, std::size_t> groups_, loose_groups_;
    std::vector<double> sizes_;  // of each group
    Table values_;               // a row for each group
    DetailRows details_;  // the columns that differ within a group, and a range for each group
    std::vector<bool> has_event_;
    std::vector<std::vector<std::size_t>> groups_of_events_;  // by file and row
    std::string own_example_, event_example_;                 // keys, for messages
};

}  // namespace lnet
