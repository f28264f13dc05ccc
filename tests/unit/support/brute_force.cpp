#include "support/brute_force.hpp"

#include <algorithm>
#include <cmath>

namespace lnet::test {

BruteForce::BruteForce(const Network& network)
    : network_(network),
      between_(network.vertex_count(), std::vector(network.vertex_count(), infinity)) {
    for (const Edge& edge : network.edges()) {
        const double shortest = std::min(between_[edge.from][edge.to], edge.length);
        between_[edge.from][edge.to] = between_[edge.to][edge.from] = shortest;
    }
    for (std::size_t via = 0; via < between_.size(); ++via) between_[via][via] = 0.0;
    for (std::size_t via = 0; via < between_.size(); ++via) {
        for (std::vector<double>& from : between_) {
            for (std::size_t to = 0; to < from.size(); ++to) {
                from[to] = std::min(from[to], from[via] + between_[via][to]);
            }
        }
    }
}

double BruteForce::distance(Location a, Location b) const {
    const Edge& first = network_.edge(a.edge);
    const Edge& second = network_.edge(b.edge);
    const auto from_vertex = [&](VertexId vertex) {
        return std::min(between_[vertex][second.from] + b.offset,
                        between_[vertex][second.to] + second.length - b.offset);
    };
    return std::min({a.edge == b.edge ? std::abs(a.offset - b.offset) : infinity,
                     a.offset + from_vertex(first.from),
                     first.length - a.offset + from_vertex(first.to)});
}

std::vector<Stretch> BruteForce::pieces(Location centre) const {
    std::vector<Stretch> all;
    for (EdgeId edge = 0; edge < network_.edge_count(); ++edge) {
        const double length = network_.edge(edge).length;
        const double cut = edge == centre.edge ? centre.offset : 0.0;
        if (cut > 0.0) all.push_back({edge, 0.0, cut});
        if (cut < length) all.push_back({edge, cut, length});
    }
    return all;
}

int BruteForce::perimeter(Location centre, double r) const {
    if (r <= tie) r = 100.0 * tie;
    std::vector<Location> places;
    for (const Stretch& piece : pieces(centre)) {
        for (const double offset : {piece.start + (r - distance(centre, {piece.edge, piece.start})),
                                    piece.end - (r - distance(centre, {piece.edge, piece.end}))}) {
            if (!(offset >= piece.start - tie && offset <= piece.end + tie)) continue;
            const Location place{piece.edge, std::clamp(offset, piece.start, piece.end)};
            const auto is_same = [&](Location other) {
                return distance(place, other) <= 4.0 * tie;
            };
            if (std::abs(distance(centre, place) - r) <= 2.0 * tie &&
                std::none_of(places.begin(), places.end(), is_same)) {
                places.push_back(place);
            }
        }
    }
    return static_cast<int>(places.size());
}

std::vector<Stretch> BruteForce::disc(Location centre, double r) const {
    std::vector<Stretch> parts;
    for (const Stretch& piece : pieces(centre)) {
        const double ahead = std::max(0.0, r - distance(centre, {piece.edge, piece.start}));
        const double behind = std::max(0.0, r - distance(centre, {piece.edge, piece.end}));
        if (ahead + behind >= piece.length()) {
            parts.push_back(piece);
            continue;
        }
        if (ahead > 0.0) parts.push_back({piece.edge, piece.start, piece.start + ahead});
        if (behind > 0.0) parts.push_back({piece.edge, piece.end - behind, piece.end});
    }
    return parts;
}

double BruteForce::disc_length(Location centre, double r) const {
    double length = 0.0;
    for (const Stretch& part : disc(centre, r)) length += part.length();
    return length;
}

}  // namespace lnet::test
