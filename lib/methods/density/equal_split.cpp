#include "methods/density/estimators.hpp"
#include "methods/density/split_wave.hpp"
#include "network/lixels.hpp"
#include "paths/query_points.hpp"
#include "paths/rays.hpp"

namespace lnet::density {
namespace {

/// The last stretch of a path, with the product of the shares on the way.
struct Branch {
    Ray ray;
    double weight;
};

class PathEnumerator {
public:
    PathEnumerator(const Network& network, const Kernel& kernel, bool continuous)
        : network_(network), kernel_(kernel) {
        for (VertexId vertex = 0; vertex < network.vertex_count(); ++vertex)
            rules_.emplace_back(network.degree(vertex), continuous);
    }

    /// False if there are more than `budget` paths whose weight times kernel is above the
    /// tolerance.
    bool run(Location source, double tolerance, double budget) {
        branches_.clear();
        if (const VertexId vertex = network_.vertex_at(source); vertex != no_id) {
            for (const Arc& arc : network_.arcs(vertex)) enter(arc, 0.0, rules_[vertex].start);
            direct_ = 0;
        } else {
            branches_.push_back({{source.edge, true, source.offset, 0.0,
                                  network_.edge(source.edge).length - source.offset},
                                 1.0});
            branches_.push_back({{source.edge, false, source.offset, 0.0, source.offset}, 1.0});
            direct_ = 2;
        }
        const double least = tolerance * kernel_.at(0.0);
        // NOLINTNEXTLINE(modernize-loop-convert): the list grows
        for (std::size_t at = 0; at < branches_.size(); ++at) {
            if (as_double(branches_.size()) > budget) return false;
            const Branch branch = branches_[at];
            const double gone = branch.ray.distance + branch.ray.length;
            if (gone >= kernel_.reach()) continue;
            const Edge& edge = network_.edge(branch.ray.edge);
            const VertexId vertex = branch.ray.is_forward ? edge.to : edge.from;
            const std::uint32_t way_back = branch.ray.is_forward ? backward_arc(branch.ray.edge)
                                                                 : forward_arc(branch.ray.edge);
            const double height = kernel_.at(gone);
            for (const Arc& arc : network_.arcs(vertex)) {
                const double weight =
                    branch.weight *
                    (rules_[vertex].onward - (arc.id == way_back ? rules_[vertex].back : 0.0));
                if (std::abs(weight) * height > least) enter(arc, gone, weight);
            }
        }
        return true;
    }

    [[nodiscard]] std::span<const Branch> branches() const { return branches_; }
    /// Those that have not passed a vertex.
    [[nodiscard]] std::span<const Branch> direct() const { return branches().first(direct_); }

    /// What the paths bring back to their source; on a vertex, the mean over its edges.
    [[nodiscard]] double at_source(Location source) const {
        const VertexId vertex = network_.vertex_at(source);
        double sum = vertex == no_id ? kernel_.at(0.0) : 0.0;
        for (const Branch& branch : branches().subspan(direct_)) {
            const Ray& ray = branch.ray;
            if (vertex == no_id) {
                if (ray.edge == source.edge)
                    sum += branch.weight * kernel_.at(ray.distance + ray.along(source.offset));
                continue;
            }
            const Edge& edge = network_.edge(ray.edge);
            const double share = branch.weight / as_double(network_.degree(vertex));
            if (edge.from == vertex) sum += share * kernel_.at(ray.distance + ray.along(0.0));
            if (edge.to == vertex) sum += share * kernel_.at(ray.distance + ray.along(edge.length));
        }
        return sum;
    }

private:
    void enter(const Arc& arc, double gone, double weight) {
        branches_.push_back(
            {{arc.edge(), arc.is_forward(), arc.is_forward() ? 0.0 : arc.length, gone, arc.length},
             weight});
    }

    const Network& network_;
    const Kernel& kernel_;
    std::vector<Scattering> rules_;
    std::vector<Branch> branches_;
    std::size_t direct_ = 0;
};

/// The density may jump at a vertex, so a place there is evaluated along each of its edges.
struct DirectionalPlaces {
    explicit DirectionalPlaces(const DensityJob& job) {
        for (std::uint32_t place = 0; place < job.places.size(); ++place) {
            const VertexId vertex = job.network.vertex_at(job.places[place]);
            if (vertex == no_id) locations.push_back(job.places[place]);
            for (const Arc& arc :
                 vertex == no_id ? std::span<const Arc>{} : job.network.arcs(vertex)) {
                locations.push_back({arc.edge(), arc.is_forward() ? 0.0 : arc.length});
            }
            first.push_back(locations.size());
        }
        values.assign(locations.size(), 0.0);
    }

    std::vector<Location> locations;
    std::vector<std::size_t> first{0};
    std::vector<double> values;
};

class KernelSums {
public:
    KernelSums(const DensityJob& job, const Kernel& kernel)
        : job_(job),
          kernel_(kernel),
          sides_(job),
          points_(job.network, sides_.locations),
          middles_(job.network, midpoints(job.lixels)),
          masses_(job.lixels.size(), 0.0) {
        for (const Stretch& lixel : job.lixels) longest_ = std::max(longest_, lixel.length());
    }

    /// `is_second` is for the second ray from a source, which must not count the source again.
    void add(const Branch& branch, double weight, bool is_second) {
        const Ray& ray = branch.ray;
        weight *= branch.weight;
        const double room = kernel_.reach() - ray.distance;
        const double start = ray.is_forward ? ray.offset : ray.offset - room;
        const double end = ray.is_forward ? ray.offset + room : ray.offset;
        for (const QueryPoints::QueryPoint& query : points_.on(ray.edge, start, end)) {
            if (!is_second || query.offset != ray.offset)
                sides_.values[query.id] +=
                    weight * kernel_.at(ray.distance + ray.along(query.offset));
        }
        for (const QueryPoints::QueryPoint& middle :
             middles_.on(ray.edge, start - longest_ / 2.0, end + longest_ / 2.0)) {
            const Stretch& lixel = job_.lixels[middle.id];
            const auto mass_to = [&](double offset) {
                return kernel_.mass_to(ray.distance + std::max(0.0, ray.along(offset)));
            };
            masses_[middle.id] += weight * std::abs(mass_to(lixel.end) - mass_to(lixel.start));
        }
    }

    void add(const SplitWave& wave) {
        for (std::size_t side = 0; side < sides_.values.size(); ++side)
            sides_.values[side] += wave.at(sides_.locations[side]);
        for (std::size_t row = 0; row < masses_.size(); ++row)
            masses_[row] += wave.integral(job_.lixels[row]);
    }

    void finish(Density& result) const {
        for (std::size_t place = 0; place < result.places.size(); ++place) {
            const std::span<const double> values =
                std::span(sides_.values)
                    .subspan(sides_.first[place], sides_.first[place + 1] - sides_.first[place]);
            result.places[place] = std::max(0.0, accurate_sum(values) / as_double(values.size()));
        }
        for (std::size_t row = 0; row < masses_.size(); ++row)
            result.lixels[row] = std::max(0.0, masses_[row] / job_.lixels[row].length());
    }

private:
    const DensityJob& job_;
    const Kernel& kernel_;
    DirectionalPlaces sides_;
    QueryPoints points_, middles_;
    std::vector<double> masses_;
    double longest_ = 0.0;
};

/// From the paths of greatest weight that the budget allows.
double rough_own_value(PathEnumerator& paths, Location site, double budget) {
    paths.run(site, 0.5, budget);
    double own = paths.at_source(site);
    for (int halvings = 3;
         halvings < 40 && paths.run(site, std::ldexp(1.0, -halvings), budget / 2.0); halvings += 2)
        own = paths.at_source(site);
    return std::max(0.0, own);
}

/// Whether the sites are many, and nearly all of a sample have too many paths to follow.
bool has_too_many_paths(const DensityJob& job, PathEnumerator& paths, double tolerance,
                        double budget) {
    if (job.weights.size() <= many_sites) return false;
    std::size_t whole = 0;
    for (std::size_t at = 0; at < 1000; ++at)
        whole += paths.run(job.places[at * job.weights.size() / 1000], tolerance, budget) ? 1U : 0U;
    return whole < 5;
}

}  // namespace

Density equal_split(const DensityJob& job, const Smoothing& smoothing) {
    const Kernel kernel(smoothing.kernel, smoothing.bandwidth);
    const bool continuous = smoothing.method == DensityMethod::split_continuous;
    const double budget =
        std::clamp(smoothing.path_budget / as_double(job.weights.size()), 16.0, 4e6);
    PathEnumerator paths(job.network, kernel, continuous);
    const bool gives_up = has_too_many_paths(job, paths, smoothing.tolerance, budget);
    KernelSums tally(job, kernel);
    Density result(job);
    if (job.leaves_out) result.own.assign(job.weights.size(), 0.0);
    std::vector<Location> crowded;
    std::vector<double> weights;
    for (std::size_t site = 0; site < job.weights.size(); ++site) {
        job.report(site + 1, job.weights.size());
        if (job.weights[site] == 0.0) continue;
        const Location source = job.places[site];
        const bool is_whole = paths.run(source, smoothing.tolerance, gives_up ? 0.0 : budget);
        const std::span<const Branch> branches = is_whole ? paths.branches() : paths.direct();
        for (std::size_t at = 0; at < branches.size(); ++at)
            tally.add(branches[at], job.weights[site], at == 1 && !paths.direct().empty());
        if (job.leaves_out)
            result.own[site] =
                is_whole ? paths.at_source(source) : rough_own_value(paths, source, budget);
        if (is_whole) continue;
        crowded.push_back(source);
        weights.push_back(job.weights[site]);
    }
    // Small networks can afford finer steps.
    const auto steps = static_cast<std::size_t>(std::clamp(
        smoothing.path_budget / 2.0 / as_double(job.network.edge_count()), 64.0, 4096.0));
    if (!crowded.empty())
        tally.add(SplitWave(job.network, crowded, weights, kernel, continuous, steps));
    result.approximated = as_double(crowded.size()) / as_double(job.weights.size());
    tally.finish(result);
    return result;
}

}  // namespace lnet::density
