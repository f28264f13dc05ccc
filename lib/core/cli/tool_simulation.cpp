#include <limits>

#include "base/text.hpp"
#include "cli/output.hpp"
#include "cli/tool.hpp"

// The part of a tool that can be shared out: whole, as a shard, or by finishing joined shards.
namespace lnet::cli {

void Tool::seed_option(std::uint64_t& seed) {
    seed_ = &seed;
    count("--seed", seed, 0, std::numeric_limits<std::size_t>::max(), "Seed of the random numbers");
}

Replicates Tool::replicate(const ReplicateRange& range, std::size_t width, std::span<double> totals,
                           const CountingStatistic& statistic) {
    if (shard_.count == 0 || shard_.is_region)
        return Context::replicate(range, width, totals, statistic);
    if (shard_.index == 0) return log_.next_replicates(range.count, width, totals);
    Replicates share = Context::replicate(shard_.share_of(range), width, totals, statistic);
    log_.add(share, totals);
    return share;
}

void Tool::monte_carlo_options(MonteCarlo& plan) {
    monte_carlo_ = &plan;
    heading("Monte Carlo");
    count("--sim", plan.replicates.count, 0, 1'000'000,
          "Number of simulations; 999 gives p-values down to 0.001");
    seed_option(plan.replicates.seed);
    text("--null", "MODEL", plan.null,
         "What to compare with: csr, junction, intensity:COLUMN, junction:COLUMN, or a model of "
         "lnet-sim, "
         "as in thomas:radius=50,size=4 (default: junction if events heap there, or else csr)");
    set_recording(false);
    custom(
        "--shard", "I/N", [this](const std::string& value) { read_share("--shard", value); },
        "Run only this share of the simulations, for lnet-merge");
    set_recording(true);
}

void Tool::region_option(Regions& regions, RegionWork work) {
    region_work_ = work;
    regions_ = &regions;
    set_recording(false);
    custom(
        "--region", "I/N", [this](const std::string& value) { read_share("--region", value); },
        "Do only the work of this part of the map, for lnet-merge");
    set_recording(true);
}

void Tool::read_share(const std::string& flag, const std::string& value) {
    const std::vector<std::string> parts = split(value, '/');
    if (parts.size() != 2)
        throw UsageError("{}: {} is not I/N, as in 3/10", flag, in_quotes(value));
    const bool is_region = flag == "--region";
    if (shard_.count > 0 && shard_.is_region != is_region)
        throw UsageError("--region does not go with --shard");
    shard_.is_region = is_region;
    shard_.count = parse_count(flag, parts[1], 1, 1'000'000);
    shard_.index = parse_count(flag, parts[0], 1, shard_.count);
}

void Tool::split_by_region(const Document& document) {
    if (regions_ == nullptr) throw DataError("{} does not work by region", program_);
    if (region_work_ == RegionWork::every_sum && monte_carlo_ != nullptr &&
        monte_carlo_->count() > 0)
        throw UsageError("--region does not go with --sim; --shard shares out simulations");
    std::vector<bool> is_own;
    if (shard_.index > 0) {
        for (const std::uint32_t region :
             split_into_regions(document.network(), document.events(), shard_.count))
            is_own.push_back(region + 1 == shard_.index);
    }
    regions_->count = shard_.count;
    regions_->is_partial = shard_.index > 0;
    regions_->sum = [this, is_own](std::size_t width, const Regions::Part& part) {
        std::vector<double> sums = shard_.index > 0 ? part(is_own) : std::vector(width, 0.0);
        if (shard_.index > 0) {
            log_.add(Replicates(0, 0), sums);
        } else {
            static_cast<void>(log_.next_replicates(0, 0, sums));
        }
        return sums;
    };
}

void Tool::envelope_options(EnvelopeOptions& options) {
    choice("--envelope", options.band, {{"global", Band::global}, {"pointwise", Band::pointwise}},
           "The band in lower and upper; the p-value is always the global one");
    alpha_option(options.alpha);
}

void Tool::alpha_option(double& alpha) {
    number("--alpha", alpha, {0.0, 0.5, Zero::refused}, "The level of significance");
}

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
            throw DataError("the document is {} to lnet-merge first",
                            found.is_region ? "one region of an analysis; give all the regions"
                                            : "a shard of a simulation; give all the shards");
        }
        if (found.version != LNET_VERSION)
            throw DataError("the shards were made by lnet {}, and must be merged by it",
                            found.version);
        shard_ = found;
        log_ = ShardLog(document);
    } else if (!shard_.is_region && monte_carlo_ != nullptr &&
               shard_.count > monte_carlo_->count()) {
        throw UsageError("--shard: {} shards need at least as many simulations; raise --sim",
                         shard_.count);
    } else if (shard_.count > 0 && (csv_ || summary_ || report_ || !table_.empty())) {
        throw UsageError("a {} has no result to print; give that option to lnet-merge",
                         shard_.kind());
    }
    if (shard_.is_region) split_by_region(document);
}

void Tool::write_shard(Document& document) {
    shard_.tool = name_;
    shard_.version = LNET_VERSION;
    shard_.options = recorded();
    shard_.arguments = leading_arguments();
    shard_.read = read_;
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
