#pragma once

#include <string>
#include <vector>

#include "document/document.hpp"
#include "linkage/accident_meanings.hpp"

namespace lnet {

/// What other rows tell of each accident: those merged into it, and those attached to it.
class RowLinks {
public:
    /// Reads the attached tables. The request and the roads must outlive this.
    RowLinks(const EventRequest& request, const Document& roads, const Warn& warn);

    /// Gives a file that was just read its linked columns, for --where to use.
    void link(EventFile& file);

    /// Once the events are placed: settles the vocabulary, and says what matched and what did not.
    void finish(std::vector<EventFile>& files, Record& summary, std::vector<std::string>& report,
                const Warn& warn);

    /// Once the document has the events: adds the rows behind them, and names the columns that
    /// hold lists and those that a file lacks, for conditions in later tools.
    void store_details(Document& document, const std::vector<EventFile>& files,
                       Record& summary) const;

private:
    const EventRequest& request_;
    AccidentMeanings meanings_;
    vocab::CodeBook labels_;
    std::vector<AttachedTable> tables_;
};

}  // namespace lnet
