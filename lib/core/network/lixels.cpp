#include "network/lixels.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"

namespace lnet {
namespace {

double pieces_of(const Edge& edge, double longest) {
    // The margin keeps an edge of ten lixels and a rounding error from becoming eleven.
    return std::max(1.0, std::ceil(edge.length / longest * (1.0 - 1e-12)));
}

}  // namespace

std::vector<Stretch> cut_lixels(const Network& network, double longest) {
    double count = 0.0;
    for (const Edge& edge : network.edges()) count += pieces_of(edge, longest);
    if (count > as_double(max_lixels)) {
        throw DataError("lixels of length {} would number {}, over the limit of {}; raise --lixel",
                        longest, rounded_text(count), with_commas(max_lixels));
    }
    std::vector<Stretch> lixels;
    lixels.reserve(static_cast<std::size_t>(count));
    for (EdgeId id = 0; id < network.edge_count(); ++id) {
        const Edge& edge = network.edge(id);
        const auto pieces = static_cast<std::size_t>(pieces_of(edge, longest));
        double start = 0.0;
        for (std::size_t piece = 1; piece < pieces; ++piece) {
            const double end = edge.length * as_double(piece) / as_double(pieces);
            lixels.push_back({id, start, end});
            start = end;
        }
        lixels.push_back({id, start, edge.length});
    }
    return lixels;
}

std::vector<Stretch> whole_edges(const Network& network) { return cut_lixels(network, infinity); }

std::vector<Stretch> cut_at(std::vector<Stretch> stretches, std::vector<Location> cuts,
                            double tolerance) {
    if (cuts.empty()) return stretches;
    std::sort(cuts.begin(), cuts.end());
    std::vector<Stretch> pieces;
    auto cut = cuts.begin();
    for (Stretch rest : stretches) {
        for (; cut != cuts.end() && *cut < Location{rest.edge, rest.end - tolerance}; ++cut) {
            if (cut->edge != rest.edge || cut->offset <= rest.start + tolerance) continue;
            pieces.push_back({rest.edge, rest.start, cut->offset});
            rest.start = cut->offset;
        }
        pieces.push_back(rest);
    }
    return pieces;
}

std::vector<Location> midpoints(std::span<const Stretch> stretches) {
    std::vector<Location> places;
    places.reserve(stretches.size());
    for (const Stretch& stretch : stretches) places.push_back(stretch.middle());
    return places;
}

}  // namespace lnet
