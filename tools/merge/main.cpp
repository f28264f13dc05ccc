#include "cli/tool.hpp"
#include "merge.hpp"

int main(int argc, char** argv) {
    using namespace lnet;
    std::vector<std::string> files;

    cli::Tool tool{
        "merge", "Join shards of a simulation, or regions, into the result of a single run.",
        "lnet-kfunc city.json --sim 9999 --shard 1/2 -o 1.json; ...; lnet-merge 1.json 2.json"};
    tool.arguments("FILE", files, "What the runs with --shard or --region wrote, in any order");
    tool.output_options();

    return tool.run(argc, argv, [&] { cli::merge_shards(tool, files); });
}
