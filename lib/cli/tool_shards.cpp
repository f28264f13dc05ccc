#include "cli/output.hpp"
#include "cli/tool.hpp"

// The part of a tool's life that runs a shard, or finishes joined ones.
namespace lnet::cli {

void Tool::open_shard(Document& document) {
    const ShardLabel found = ShardLabel::of(document);
    // Options that are not recorded, such as -o, make a difference here, so a shard cannot slip
    // them in.
    const auto sorted = [](const Record& options) {
        std::vector<std::string> arguments = options.as_arguments();
        std::sort(arguments.begin(), arguments.end());
        return arguments;
    };
    if (found.count > 0) {
        if (found.index > 0 || shard_.count > 0 || found.tool != name_ ||
            sorted(found.options) != sorted(recorded())) {
            throw DataError(
                "the document is a shard of a simulation; give all the shards to lnet-merge first");
        }
        if (found.version != LNET_VERSION)
            throw DataError("the shards were made by lnet {}, and must be merged by it",
                            found.version);
        shard_ = found;
        log_ = ShardLog(document);
    } else if (shard_.count > monte_carlo_.count()) {
        throw UsageError("--shard: {} shards need at least as many simulations; raise --sim",
                         shard_.count);
    } else if (shard_.count > 0 && (csv_ || summary_ || report_ || !table_.empty())) {
        throw UsageError("a shard has no result to print; give that option to lnet-merge");
    }
}

void Tool::write_shard(Document& document) {
    shard_.tool = name_;
    shard_.version = LNET_VERSION;
    shard_.options = recorded();
    shard_.arguments = leading_arguments();
    shard_.put_in(document);
    log_.put_in(document);
    warnings_.clear();  // lnet-merge gives them, once
    write_output(output_, [&](const Sink& sink) { document.write(sink); });
}

std::vector<std::string> Tool::output_arguments() const {
    std::vector<std::string> arguments;
    for (const std::pair<const char*, bool>& flag : {std::pair("--csv", csv_),
                                                     {"--summary", summary_},
                                                     {"--report", report_},
                                                     {"--quiet", quiet_}}) {
        if (flag.second) arguments.emplace_back(flag.first);
    }
    if (!table_.empty()) arguments.push_back("--table=" + table_);
    if (!output_.empty()) arguments.push_back("--output=" + output_);
    if (threads_ > 0) arguments.push_back("--threads=" + std::to_string(threads_));
    return arguments;
}

}  // namespace lnet::cli
