#include "nulls/models.hpp"

#include <algorithm>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "markov/neighbours.hpp"
#include "network/lixels.hpp"
#include "simulate/clusters.hpp"
#include "simulate/directional.hpp"
#include "simulate/inhibition.hpp"

namespace lnet {
namespace {

/// What a model is made from.
struct Recipe {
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

Process poisson_process(const Recipe& recipe) {
    const Surface surface = recipe.intensity();
    return poisson_process(surface, recipe.mean(surface));
}

Model unmarked(Process process) {
    return [process = std::move(process)](Rng& rng) { return Drawn{process(rng), "", {}}; };
}

Model uniform(const Recipe& recipe) {
    return unmarked(binomial_process(Sampler(recipe.intensity()), recipe.count()));
}

Model poisson(const Recipe& recipe) { return unmarked(poisson_process(recipe)); }

ClusterOptions cluster_options(const Recipe& recipe, ClusterShape shape, const Surface& surface) {
    ClusterOptions options{.shape = shape,
                           .size = recipe.given.number("size", 1e-3, 1e7, 5.0),
                           .radius = recipe.radius()};
    options.parents =
        within_limit(recipe.given.has("parents") ? recipe.given.number("parents", 0, 1e7)
                                                 : recipe.mean(surface) / options.size);
    within_limit(options.parents * options.size);
    return options;
}

template <ClusterShape shape>
Model clusters(const Recipe& recipe) {
    const Surface surface = recipe.intensity();
    const ClusterOptions options = cluster_options(recipe, shape, surface);
    return [&network = recipe.network(), parents = Sampler(surface), options](Rng& rng) {
        Labelled drawn = draw_clusters(network, parents, options, rng);
        return Drawn{std::move(drawn.events), "cluster", std::move(drawn.labels)};
    };
}

Bearing bearing(const Recipe& recipe, double usual_width) {
    return {recipe.given.number("angle", -360, 360),
            recipe.given.number("width", 0, 90, usual_width)};
}

Model directional(const Recipe& recipe) {
    const Surface surface = recipe.intensity();
    return [&network = recipe.network(), &shapes = recipe.document.shapes(),
            parents = Sampler(surface),
            options = cluster_options(recipe, ClusterShape::matern, surface),
            way = bearing(recipe, 1.0)](Rng& rng) {
        Labelled drawn = keep_in_line(shapes, draw_clusters(network, parents, options, rng), way);
        return Drawn{std::move(drawn.events), "cluster", std::move(drawn.labels)};
    };
}

Model immigration_model(const Recipe& recipe, const Surface& surface,
                        const ImmigrationOptions& options) {
    return unmarked([&network = recipe.network(), &shapes = recipe.document.shapes(),
                     arrivals = Sampler(surface), options](Rng& rng) {
        return draw_immigration_death(network, shapes, arrivals, options, rng);
    });
}

Model immigration(const Recipe& recipe) {
    const Surface surface = recipe.intensity();
    const ImmigrationOptions options{within_limit(recipe.mean(surface)), bearing(recipe, 18.0),
                                     recipe.given.length("r-min", recipe.document.unit(), 0.0),
                                     recipe.radius(), recipe.given.number("gamma", 0, 1, 0.0)};
    return immigration_model(recipe, surface, options);
}

template <auto thin>
Model thinned(const Recipe& recipe) {
    return unmarked(
        [&network = recipe.network(), propose = poisson_process(recipe),
         radius = recipe.radius()](Rng& rng) { return thin(network, propose(rng), radius); });
}

Model inhibition(const Recipe& recipe) {
    return unmarked([&network = recipe.network(), proposals = Sampler(recipe.intensity()),
                     count = recipe.count(), radius = recipe.radius()](Rng& rng) {
        return draw_inhibited(network, proposals, count, radius, rng);
    });
}

/// The feature's intensity, on the edges with both ends in --box if that is given.
Surface feature_intensity(const Recipe& recipe) {
    Surface surface = formula_surface(recipe.document, recipe.given.text("feature"));
    if (!recipe.given.has("box")) return surface;
    std::vector<double> corners;
    for (const std::string& part : split(recipe.given.text("box"), ','))
        corners.push_back(parse_number(trim(part)).value_or(missing));
    if (corners.size() != 4 || !(corners[0] <= corners[2] && corners[1] <= corners[3])) {
        throw UsageError("--box: {} is not XMIN,YMIN,XMAX,YMAX",
                         in_quotes(recipe.given.text("box")));
    }
    const Box box{{corners[0], corners[1]}, {corners[2], corners[3]}};
    const Network& network = recipe.network();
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

Model clutter(const Recipe& recipe) {
    const Surface feature = feature_intensity(recipe);
    return [background = poisson_process(recipe),
            features = poisson_process(feature, feature.integral())](Rng& rng) {
        Drawn drawn{background(rng), "feature", {}};
        drawn.labels.assign(drawn.events.size(), 0.0);
        for (const Location event : features(rng)) drawn.events.push_back(event);
        drawn.labels.resize(drawn.events.size(), 1.0);
        return drawn;
    };
}

using Field = std::function<std::vector<double>(std::span<const Location>, Rng&)>;

/// The field is constant on pieces of a tenth of the radius.
Model cox(const Recipe& recipe, Field field) {
    const Surface surface = recipe.intensity();
    const double scale = within_limit(recipe.mean(surface)) / surface.integral();
    std::vector<Stretch> pieces = cut_lixels(recipe.network(), recipe.radius() / 10.0);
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

CoxModel cox_model(const Recipe& recipe, CoxFamily family) {
    return {
        family, recipe.radius(),
        recipe.given.number("variance", 1e-3, family == CoxFamily::log_gaussian ? 20.0 : 1e5, 1.0)};
}

template <CoxFamily family>
Model planar_cox(const Recipe& recipe) {
    return cox(recipe, [&shapes = recipe.document.shapes(), model = cox_model(recipe, family)](
                           std::span<const Location> places, Rng& rng) {
        return draw_field(model, shapes.points_at(places), rng);
    });
}

Model tree_cox(const Recipe& recipe) {
    return cox(recipe,
               [&network = recipe.network(), model = cox_model(recipe, CoxFamily::log_gaussian)](
                   std::span<const Location> places, Rng& rng) {
                   return draw_tree_field(model, network, places, rng);
               });
}

Model switzer(const Recipe& recipe) {
    return cox(recipe, [&shapes = recipe.document.shapes(), chord = recipe.radius()](
                           std::span<const Location> places, Rng& rng) {
        return draw_mosaic(chord, shapes.points_at(places), rng);
    });
}

Model cell(const Recipe& recipe) {
    const Surface surface = recipe.intensity();
    return unmarked([surface, mean = within_limit(recipe.mean(surface))](Rng& rng) {
        return draw_cells(surface, mean, rng);
    });
}

/// Immigration and death, with no direction favoured, settle to Strauss's process.
template <bool is_hard_core>
Model strauss(const Recipe& recipe) {
    const Surface surface = recipe.intensity();
    const ImmigrationOptions options{within_limit(recipe.mean(surface)), Bearing{0.0, -1.0}, 0.0,
                                     recipe.radius(),
                                     is_hard_core ? 0.0 : recipe.given.number("gamma", 0, 1)};
    return immigration_model(recipe, surface, options);
}

Model markov(const Recipe& recipe) {
    const Surface surface = recipe.intensity();
    const double gamma = recipe.given.number("gamma", 0, 3);
    const double mean = recipe.mean(surface);
    within_limit(mean * std::pow(std::max(1.0, gamma), 2));
    return unmarked(
        [links = std::make_shared<const StreetLinks>(recipe.network(), recipe.document.shapes()),
         arrivals = Sampler(surface), mean, radius = recipe.radius(),
         gamma](Rng& rng) { return draw_markov(*links, arrivals, mean, radius, gamma, rng); });
}

struct Maker {
    std::string_view name;
    Model (*make)(const Recipe&);
};

constexpr std::array makers{
    Maker{"uniform", uniform},
    Maker{"poisson", poisson},
    Maker{"matern", clusters<ClusterShape::matern>},
    Maker{"thomas", clusters<ClusterShape::thomas>},
    Maker{"matern1", thinned<thin_matern_1>},
    Maker{"matern2", thinned<thin_matern_2>},
    Maker{"inhibition", inhibition},
    Maker{"clutter", clutter},
    Maker{"directional", directional},
    Maker{"immigration", immigration},
    Maker{"cox-thomas", planar_cox<CoxFamily::thomas>},
    Maker{"cox-matern", planar_cox<CoxFamily::matern>},
    Maker{"lgcp", planar_cox<CoxFamily::log_gaussian>},
    Maker{"lgcp-tree", tree_cox},
    Maker{"switzer", switzer},
    Maker{"cell", cell},
    Maker{"strauss", strauss<false>},
    Maker{"hardcore", strauss<true>},
    Maker{"markov", markov},
};

}  // namespace

std::vector<std::string> model_names() {
    std::vector<std::string> names;
    names.reserve(makers.size());
    for (const Maker& maker : makers) names.emplace_back(maker.name);
    return names;
}

std::optional<CoxFamily> cox_family(const std::string& model) {
    if (model == "cox-thomas") return CoxFamily::thomas;
    if (model == "cox-matern") return CoxFamily::matern;
    return model == "lgcp" ? std::optional(CoxFamily::log_gaussian) : std::nullopt;
}

Model make_model(const Document& document, const std::string& name, Parameters parameters) {
    for (const Maker& maker : makers) {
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
