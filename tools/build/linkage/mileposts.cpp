#include "linkage/mileposts.hpp"

#include <algorithm>

namespace lnet {

Mileposts::Mileposts(const Network& network, const NamedRoads& roads, double slack)
    : network_(network), of_route_(roads.pieces().size()) {
    for (std::size_t route = 0; route < of_route_.size(); ++route) {
        std::vector<MeasureRange>& spans = of_route_[route];
        for (const StreetPiece& piece : roads.pieces()[route]) {
            if (std::isnan(piece.from + piece.to)) continue;
            const auto [low, high] = std::minmax(piece.from, piece.to);
            const double margin =
                (high - low) * std::clamp(slack / network.edge(piece.edge).length, 1e-9, 1.0);
            spans.push_back({low - margin, high + margin, 0.0, piece});
        }
        std::sort(spans.begin(), spans.end(),
                  [](const MeasureRange& a, const MeasureRange& b) { return a.low < b.low; });
        double highest = -infinity;
        for (MeasureRange& span : spans) span.highest = highest = std::max(highest, span.high);
    }
}

std::vector<Location> Mileposts::places(Streets routes, double measure) const {
    std::vector<Location> within, just_past;
    for (const std::uint32_t route : routes) {
        const std::vector<MeasureRange>& spans = of_route_[route];
        auto span = std::partition_point(spans.begin(), spans.end(), [&](const MeasureRange& one) {
            return one.low <= measure;
        });
        while (span != spans.begin() && (--span)->highest >= measure) {
            if (span->high < measure) continue;
            const StreetPiece& piece = span->piece;
            const double share =
                piece.from == piece.to ? 0.5 : (measure - piece.from) / (piece.to - piece.from);
            const double nearest = std::clamp(share, 0.0, 1.0);
            (share == nearest ? within : just_past)
                .push_back({piece.edge, nearest * network_.edge(piece.edge).length});
        }
    }
    return within.empty() ? just_past : within;
}

}  // namespace lnet
