#include "paths/dynamic_pattern.hpp"

#include "paths/rays.hpp"

namespace lnet {

DynamicPattern::DynamicPattern(const Network& network, double radius)
    : search_(network, radius), radius_(radius), on_edge_(network.edge_count(), 0) {}

void DynamicPattern::add(Location event) {
    events_.insert(event);
    ++on_edge_[event.edge];
}

void DynamicPattern::remove(Location event) {
    events_.erase(events_.find(event));
    --on_edge_[event.edge];
}

std::span<const DynamicPattern::NearbyEvent> DynamicPattern::near(Location place) {
    search_.run(place);
    near_.clear();
    for_each_ray(search_, radius_, [&](const Ray& ray) {
        if (on_edge_[ray.edge] == 0) return;
        const Stretch stretch = ray.stretch();
        for (auto event = events_.lower_bound({ray.edge, stretch.start});
             event != events_.end() && event->edge == ray.edge && event->offset <= stretch.end;
             ++event) {
            const double along = ray.along(event->offset);
            if (along > 0.0) near_.push_back({*event, ray.distance + along});
        }
    });
    return near_;
}

}  // namespace lnet
