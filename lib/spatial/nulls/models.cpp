#include "nulls/models.hpp"

#include <algorithm>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "markov/neighbours.hpp"
#include "network/lixels.hpp"
#include "nulls/oriented_model.hpp"
#include "simulate/clusters.hpp"
#include "simulate/directional.hpp"
#include "simulate/inhibition.hpp"
#include "simulate/whittle_matern.hpp"

namespace lnet {
namespace {

/// What a model is made from.
struct ModelInputs {
    const Document& document;
    Parameters& given;

    [[nodiscard]] const Network& network() const { return document.network(); }
    [[nodiscard]] double radius() const { return given.length("radius", document.unit()); }
    [[nodiscard]] std::size_t count() const {
        const std::size_t present = document.events().size();
        return given.count("n", 0, max_simulated_events,
                           present > 0 ? std::optional(as_double(present)) : std::nullopt);
    }
    [[nodiscard]] Surface intensity() const {
        return given.has("intensity") ? formula_surface(document, given.text("intensity"))
                                      : Surface(network(), 1.0);
    }
    /// The mean number of events: --n, or else what --intensity adds up to.
    [[nodiscard]] double mean(const Surface& surface) const {
        return given.has("intensity") && !given.has("n") ? surface.integral() : as_double(count());
    }
};

double within_limit(double events) {
    if (events <= max_simulated_events) return events;
    throw DataError(
        "the model would make about {} events, over the limit of {}; intensities are per unit "
        "length, and --n sets the number",
        rounded_text(events), rounded_text(max_simulated_events));
}

Process poisson_process(const Surface& surface, double mean) {
    if (within_limit(mean) == 0.0) return [](Rng& /*rng*/) { return std::vector<Location>{}; };
    return [sampler = Sampler(surface), mean](Rng& rng) {
        return sampler.draw(rng.poisson(mean), rng);
    };
}

Process poisson_process(const ModelInputs& inputs) {
    const Surface surface = inputs.intensity();
    return poisson_process(surface, inputs.mean(surface));
}

Model unmarked(Process process) {
    return [process = std::move(process)](Rng& rng) {
        return SimulatedPattern{process(rng), "", {}};
    };
}

Model uniform(const ModelInputs& inputs) {
    return unmarked(binomial_process(Sampler(inputs.intensity()), inputs.count()));
}

Model poisson(const ModelInputs& inputs) { return unmarked(poisson_process(inputs)); }

ClusterOptions cluster_options(const ModelInputs& inputs, ClusterShape shape,
                               const Surface& surface) {
    ClusterOptions options{.shape = shape,
                           .size = inputs.given.number("size", 1e-3, 1e7, 5.0),
                           .radius = inputs.radius()};
    options.parents =
        within_limit(inputs.given.has("parents") ? inputs.given.number("parents", 0, 1e7)
                                                 : inputs.mean(surface) / options.size);
    within_limit(options.parents * options.size);
    return options;
}

template <ClusterShape shape>
Model clusters(const ModelInputs& inputs) {
    const Surface surface = inputs.intensity();
    const ClusterOptions options = cluster_options(inputs, shape, surface);
    return [&network = inputs.network(), parents = Sampler(surface), options](Rng& rng) {
        LabelledPattern drawn = draw_clusters(network, parents, options, rng);
        return SimulatedPattern{std::move(drawn.events), "cluster", std::move(drawn.labels)};
    };
}

Bearing bearing(const ModelInputs& inputs, double usual_width) {
    return {inputs.given.number("angle", -360, 360),
            inputs.given.number("width", 0, 90, usual_width)};
}

Model directional(const ModelInputs& inputs) {
    const Surface surface = inputs.intensity();
    return [&network = inputs.network(), &shapes = inputs.document.shapes(),
            parents = Sampler(surface),
            options = cluster_options(inputs, ClusterShape::matern, surface),
            way = bearing(inputs, 1.0), gamma = inputs.given.number("gamma", 0, 1, 0.0)](Rng& rng) {
        LabelledPattern drawn =
            keep_in_line(shapes, draw_clusters(network, parents, options, rng), way, gamma, rng);
        return SimulatedPattern{std::move(drawn.events), "cluster", std::move(drawn.labels)};
    };
}

Model immigration_model(const ModelInputs& inputs, const Surface& surface,
                        const ImmigrationOptions& options) {
    return unmarked([&network = inputs.network(), &shapes = inputs.document.shapes(),
                     arrivals = Sampler(surface), options](Rng& rng) {
        return draw_immigration_death(network, shapes, arrivals, options, rng);
    });
}

Model immigration(const ModelInputs& inputs) {
    const Surface surface = inputs.intensity();
    const ImmigrationOptions options{within_limit(inputs.mean(surface)), bearing(inputs, 18.0),
                                     inputs.given.length("r-min", inputs.document.unit(), 0.0),
                                     inputs.radius(), inputs.given.number("gamma", 0, 1, 0.0)};
    return immigration_model(inputs, surface, options);
}

Model oriented(const ModelInputs& inputs) {
    const OrientedModel model = OrientedModel::stored_in(inputs.document);
    return unmarked(inputs.given.has("n") ? model.process(inputs.document, inputs.count())
                                          : model.stacked_process(inputs.document));
}

template <auto thin>
Model thinned(const ModelInputs& inputs) {
    return unmarked(
        [&network = inputs.network(), propose = poisson_process(inputs),
         radius = inputs.radius()](Rng& rng) { return thin(network, propose(rng), radius); });
}

Model inhibition(const ModelInputs& inputs) {
    return unmarked([&network = inputs.network(), proposals = Sampler(inputs.intensity()),
                     count = inputs.count(), radius = inputs.radius()](Rng& rng) {
        return draw_inhibited(network, proposals, count, radius, rng);
    });
}

/// The feature's intensity, on the edges with both ends in --box if that is given.
Surface feature_intensity(const ModelInputs& inputs) {
    Surface surface = formula_surface(inputs.document, inputs.given.text("feature"));
    if (!inputs.given.has("box")) return surface;
    std::vector<double> corners;
    for (const std::string& part : split(inputs.given.text("box"), ','))
        corners.push_back(parse_number(trim(part)).value_or(missing));
    if (corners.size() != 4 || !(corners[0] <= corners[2] && corners[1] <= corners[3])) {
        throw UsageError("--box: {} is not XMIN,YMIN,XMAX,YMAX",
                         in_quotes(inputs.given.text("box")));
    }
    const Box box{{corners[0], corners[1]}, {corners[2], corners[3]}};
    const Network& network = inputs.network();
    std::vector<double> values = surface.values();
    for (std::size_t row = 0; row < values.size(); ++row) {
        const Edge& edge = network.edge(surface.stretches()[row].edge);
        if (!box.holds(network.vertices()[edge.from]) || !box.holds(network.vertices()[edge.to]))
            values[row] = 0.0;
    }
    Surface inside(network, surface.stretches(), std::move(values));
    if (inside.integral() == 0.0)
        throw DataError(
            "--box holds no whole edge of the feature; it is in the document's x and y");
    return inside;
}

Model clutter(const ModelInputs& inputs) {
    const Surface feature = feature_intensity(inputs);
    return [background = poisson_process(inputs),
            features = poisson_process(feature, feature.integral())](Rng& rng) {
        SimulatedPattern drawn{background(rng), "feature", {}};
        drawn.labels.assign(drawn.events.size(), 0.0);
        for (const Location event : features(rng)) drawn.events.push_back(event);
        drawn.labels.resize(drawn.events.size(), 1.0);
        return drawn;
    };
}

using Field = std::function<std::vector<double>(std::span<const Location>, Rng&)>;

/// The field is constant on pieces of a tenth of the radius.
Model cox(const ModelInputs& inputs, Field field) {
    const Surface surface = inputs.intensity();
    const double scale = within_limit(inputs.mean(surface)) / surface.integral();
    std::vector<Stretch> pieces = cut_lixels(inputs.network(), inputs.radius() / 10.0);
    std::vector<double> means;
    means.reserve(pieces.size());
    for (const Stretch& piece : pieces) means.push_back(scale * surface.integral(piece));
    return unmarked([places = midpoints(pieces), pieces, means = std::move(means),
                     field = std::move(field)](Rng& rng) {
        const std::vector<double> levels = field(places, rng);
        std::vector<Location> events;
        for (std::size_t at = 0; at < pieces.size(); ++at) {
            const double mean = within_limit(means[at] * levels[at]);
            for (std::size_t count = mean > 0.0 ? rng.poisson(mean) : 0; count > 0; --count)
                events.push_back({pieces[at].edge, rng.uniform(pieces[at].start, pieces[at].end)});
        }
        return events;
    });
}

CoxModel cox_model(const ModelInputs& inputs, CoxFamily family) {
    return {
        family, inputs.radius(),
        inputs.given.number("variance", 1e-3, family == CoxFamily::log_gaussian ? 20.0 : 1e5, 1.0)};
}

template <CoxFamily family>
Model planar_cox(const ModelInputs& inputs) {
    return cox(inputs, [&shapes = inputs.document.shapes(), model = cox_model(inputs, family)](
                           std::span<const Location> places, Rng& rng) {
        return draw_field(model, shapes.points_at(places), rng);
    });
}

Model tree_cox(const ModelInputs& inputs) {
    return cox(inputs,
               [&network = inputs.network(), model = cox_model(inputs, CoxFamily::log_gaussian)](
                   std::span<const Location> places, Rng& rng) {
                   return draw_tree_field(model, network, places, rng);
               });
}

/// The field's variance differs from place to place, so it is scaled to a mean of 1 only over the
/// whole network.
Model network_cox(const ModelInputs& inputs) {
    const double radius = inputs.radius();
    const auto sampler = std::make_shared<const WhittleMaternSampler>(
        inputs.network(), WhittleMatern{radius, inputs.given.number("variance", 1e-3, 1e3, 1.0)});
    const Surface surface = inputs.intensity();
    double mean = 0.0;
    for (const Stretch& piece : cut_lixels(inputs.network(), radius / 10.0))
        mean += surface.integral(piece) / surface.integral() *
                std::exp(sampler->variance_at(piece.middle()) / 2.0);
    if (mean > std::exp(10.0))
        throw DataError("the field's variance on these roads would be over 20; lower --variance");
    return cox(inputs, [sampler, mean](std::span<const Location> places, Rng& rng) {
        std::vector<double> levels = sampler->draw(places, rng);
        for (double& level : levels) level = std::exp(level) / mean;
        return levels;
    });
}

Model switzer(const ModelInputs& inputs) {
    return cox(inputs, [&shapes = inputs.document.shapes(), chord = inputs.radius()](
                           std::span<const Location> places, Rng& rng) {
        return draw_mosaic(chord, shapes.points_at(places), rng);
    });
}

Model cell(const ModelInputs& inputs) {
    const Surface surface = inputs.intensity();
    return unmarked([surface, mean = within_limit(inputs.mean(surface))](Rng& rng) {
        return draw_cells(surface, mean, rng);
    });
}

/// With no favoured direction, the immigration-death process converges to a Strauss process.
template <bool is_hard_core>
Model strauss(const ModelInputs& inputs) {
    const Surface surface = inputs.intensity();
    const ImmigrationOptions options{within_limit(inputs.mean(surface)), Bearing{0.0, -1.0}, 0.0,
                                     inputs.radius(),
                                     is_hard_core ? 0.0 : inputs.given.number("gamma", 0, 1)};
    return immigration_model(inputs, surface, options);
}

Model markov(const ModelInputs& inputs) {
    const Surface surface = inputs.intensity();
    const double gamma = inputs.given.number("gamma", 0, 3);
    const double mean = inputs.mean(surface);
    within_limit(mean * std::pow(std::max(1.0, gamma), 2));
    return unmarked(
        [links = std::make_shared<const StreetLinks>(inputs.network(), inputs.document.shapes()),
         arrivals = Sampler(surface), mean, radius = inputs.radius(),
         gamma](Rng& rng) { return draw_markov(*links, arrivals, mean, radius, gamma, rng); });
}

struct NamedModel {
    std::string_view name;
    Model (*make)(const ModelInputs&);
};

constexpr std::array named_models{
    NamedModel{"uniform", uniform},
    NamedModel{"poisson", poisson},
    NamedModel{"matern", clusters<ClusterShape::matern>},
    NamedModel{"thomas", clusters<ClusterShape::thomas>},
    NamedModel{"matern1", thinned<thin_matern_1>},
    NamedModel{"matern2", thinned<thin_matern_2>},
    NamedModel{"inhibition", inhibition},
    NamedModel{"clutter", clutter},
    NamedModel{"directional", directional},
    NamedModel{"immigration", immigration},
    NamedModel{"oriented", oriented},
    NamedModel{"cox-thomas", planar_cox<CoxFamily::thomas>},
    NamedModel{"cox-matern", planar_cox<CoxFamily::matern>},
    NamedModel{"lgcp", planar_cox<CoxFamily::log_gaussian>},
    NamedModel{"lgcp-tree", tree_cox},
    NamedModel{"lgcp-network", network_cox},
    NamedModel{"switzer", switzer},
    NamedModel{"cell", cell},
    NamedModel{"strauss", strauss<false>},
    NamedModel{"hardcore", strauss<true>},
    NamedModel{"markov", markov},
};

}  // namespace

std::vector<std::string> model_names() {
    std::vector<std::string> names;
    names.reserve(named_models.size());
    for (const NamedModel& maker : named_models) names.emplace_back(maker.name);
    return names;
}

std::optional<CoxFamily> cox_family(const std::string& model) {
    if (model == "cox-thomas") return CoxFamily::thomas;
    if (model == "cox-matern") return CoxFamily::matern;
    return model == "lgcp" ? std::optional(CoxFamily::log_gaussian) : std::nullopt;
}

Model make_model(const Document& document, const std::string& name, Parameters parameters) {
    for (const NamedModel& maker : named_models) {
        if (maker.name != name) continue;
        Model model = maker.make({document, parameters});
        parameters.check_all_used(name);
        return model;
    }
    throw UsageError("{} is not a model; the models are: {}", in_quotes(name),
                     list_names(model_names()));
}

void heap_on_junctions(const Network& network, double chance, std::vector<Location>& events,
                       Rng& rng) {
    for (Location& event : events) {
        if (rng.uniform() >= chance) continue;
        const Edge& edge = network.edge(event.edge);
        const bool is_from_nearer = event.offset <= edge.length / 2.0;
        if (network.is_junction(edge.from) && (is_from_nearer || !network.is_junction(edge.to)))
            event.offset = 0.0;
        else if (network.is_junction(edge.to))
            event.offset = edge.length;
    }
}

}  // namespace lnet
