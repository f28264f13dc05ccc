// worst-sites ROADS EVENTS: the five worst sites, through lnet's library.
#include "analyses/build/build.hpp"
#include "analyses/hotspots/hotspots.hpp"

int main(int argc, char** argv) {
    if (argc != 3) return 2;
    lnet::Context context;
    lnet::build::Options files;
    files.roads.path = argv[1];
    files.events.paths = {argv[2]};
    lnet::Document document = lnet::build::from_files(files, context).document;

    lnet::hotspots::Options options;
    options.top = 5;
    options.study.exposure = document.summary("build").text("traffic");
    options.study.road_class = document.summary("build").text("road_class");
    document.store(lnet::hotspots::analyse(document, options, context).result);
    const lnet::Table& sites = document.table("hotspots");
    for (std::size_t row = 0; row < sites.rows(); ++row)
        fmt::print("{}\n", sites["name"].text(row));
}
