#include "nulls/null_model.hpp"

#include <numeric>
#include <utility>

#include "base/text.hpp"
#include "columns/intensity.hpp"
#include "columns/open_roads.hpp"
#include "network/sites.hpp"
#include "nulls/fitted_model.hpp"
#include "nulls/matched_model.hpp"
#include "nulls/oriented_model.hpp"

namespace lnet {
namespace {

constexpr std::string_view intensity_prefix = "intensity:", junction_prefix = "junction:";

bool is_many(std::size_t count, std::size_t events) { return count >= 2 && 20 * count >= events; }

/// A fixed number of events on junctions and the rest on roads, both in proportion to the surface.
Process weighted_junction_process(const Network& network, const Surface& surface, std::size_t count,
                                  std::size_t on_junctions) {
    std::vector<Location> junctions;
    for (const VertexId vertex : network.junctions())
        junctions.push_back(network.location_of(vertex));
    std::vector<double> sums = surface.at(junctions);
    std::partial_sum(sums.begin(), sums.end(), sums.begin());
    if (on_junctions > 0 && !(sums.back() > 0.0))
        throw DataError("events cannot be put on junctions: the null's column is zero at all");
    return [roads = Sampler(surface), junctions, sums, count, on_junctions](Rng& rng) {
        std::vector<Location> events = roads.draw(count - on_junctions, rng);
        while (events.size() < count) {
            const auto found =
                std::upper_bound(sums.begin(), sums.end() - 1, rng.uniform() * sums.back());
            events.push_back(junctions[static_cast<std::size_t>(found - sums.begin())]);
        }
        return events;
    };
}

/// From intensity:COLUMN or junction:COLUMN.
NullModel intensity_null(const Document& document, const std::string& name, const Warn& warn,
                         const std::string& estimated_anew) {
    const std::string column = name.substr(name.find(':') + 1);
    const std::size_t n = document.events().size();
    NullModel null{NullModel::Kind::intensity,
                   name,
                   "random events in proportion to " + column,
                   {},
                   read_intensity(document, column, warn)};
    null.has_junction_masses = !junction_masses(document, column).empty();
    Sampler sampler(*null.intensity);
    if (name.starts_with(junction_prefix)) {
        const Network& network = document.network();
        null.kind = NullModel::Kind::other;
        null.words += " with the same share on junctions";
        null.has_junction_masses = true;
        null.intensity.reset();
        null.draw =
            weighted_junction_process(network, read_along_roads(document, column), n,
                                      measure_heaping(network, document.events()).on_junctions);
    } else if (std::shared_ptr<const FittedModel> model = FittedModel::of(document, column)) {
        warn(fmt::format(
            "{} was fitted to these same events. Simulations allow for that, as each has the same "
            "fit; a p-value found without them is too large",
            in_quotes(column)));
        null.keeps_fit = true;
        null.draw = [model = std::move(model), sampler = std::move(sampler)](Rng& rng) {
            return model->draw_alike(sampler, rng);
        };
        return null;
    } else {
        null.draw = binomial_process(std::move(sampler), n);
    }
    null.holds_estimate = IntensityOrigin(document, column).is_from_events;
    if (!null.holds_estimate && column != open_column) warn_of_road_dates(document, warn);
    if (null.holds_estimate && !estimated_anew.empty()) {
        warn(fmt::format(
            "the null's intensity was estimated from these same events. {} is estimated anew "
            "in each simulation, and the test is conservative: it misses what the estimate "
            "has absorbed",
            in_quotes(estimated_anew)));
    } else if (null.holds_estimate) {
        warn(
            fmt::format("{} was estimated from these same events, and is not estimated anew in "
                        "each simulation, so a p-value is not exact: it misses what the estimate "
                        "has absorbed, and can also be too small",
                        in_quotes(column)));
    }
    return null;
}

/// From MODEL or MODEL:KEY=VALUE,...
NullModel simulated_null(const Document& document, const std::string& name, const Warn& warn) {
    const std::size_t colon = name.find(':');
    const std::string model = name.substr(0, colon);
    const std::vector<std::string> known = model_names();
    if (std::find(known.begin(), known.end(), model) == known.end()) {
        throw UsageError(
            "--null: {} is not csr, junction, intensity:COLUMN, junction:COLUMN or a model of "
            "lnet-sim ({})",
            in_quotes(name), list_names(known));
    }
    const Parameters parameters =
        Parameters::parse(colon == std::string::npos ? "" : name.substr(colon + 1));
    NullModel null{NullModel::Kind::other,
                   name,
                   "the model " + name,
                   matched_model(document, model, parameters),
                   {}};
    if (model == "oriented") {
        if (name != model) throw UsageError("--null oriented takes no parameters");
        const OrientedModel fitted = OrientedModel::stored_in(document);
        null.draw = fitted.null_process(document);
        null.words = "the model that lnet-orient fitted";
        null.has_junction_masses = fitted.on_junctions > 0.0;
        null.details =
            "Each simulation has its own direction and strength, drawn from the error of the fit.";
        warn(
            "the null's clustering and direction were fitted to these same events, so a test tends "
            "to be conservative");
    }
    return null;
}

/// The junction null stacks events on junctions only.
void warn_of_other_stacks(const Document& document, const Warn& warn) {
    const Network& network = document.network();
    std::vector<Location> between(document.events().begin(), document.events().end());
    std::erase_if(between, [&](Location event) {
        const VertexId vertex = network.vertex_at(event);
        return vertex != no_id && network.is_junction(vertex);
    });
    const double share = as_double(measure_heaping(network, between).coincident) /
                         as_double(document.events().size());
    if (!(share >= 0.05)) return;
    warn(fmt::format(
        "{} of the events coincide with another away from any junction. The null never does that, "
        "so it can be rejected for this reason alone",
        percent_text(share)));
}

}  // namespace

double heaped_share(const Network& network, std::span<const Location> events) {
    const auto count = static_cast<std::size_t>(std::ranges::count_if(events, [&](Location event) {
        const VertexId vertex = network.vertex_at(event);
        return vertex != no_id && network.is_junction(vertex);
    }));
    return is_many(count, events.size()) ? as_double(count) / as_double(events.size()) : 0.0;
}

std::string usual_null(const Document& document, const std::string& stated, bool literal,
                       const Warn& warn, const std::string& column) {
    if (!stated.empty()) return stated;
    std::string plain = column.empty() ? "csr" : std::string(intensity_prefix) + column;
    const double share = literal ? 0.0 : heaped_share(document.network(), document.events());
    if (share == 0.0 || (!column.empty() && !junction_masses(document, column).empty()))
        return plain;
    std::string name = column.empty() ? "junction" : std::string(junction_prefix) + column;
    warn(fmt::format(
        "{} of the events are on junctions, so the null is {}, which puts as many there; --null {} "
        "does not",
        percent_text(share), name, plain));
    return name;
}

NullModel make_null(const Document& document, const std::string& name, const Warn& warn,
                    const std::string& estimated_anew) {
    const Network& network = document.network();
    const std::size_t n = document.events().size();
    if (name.empty() || name == "csr") {
        return {NullModel::Kind::csr, "csr", "random", binomial_process(Sampler(network), n), {}};
    }
    if (name == "junction") {
        const std::size_t on_junctions = measure_heaping(network, document.events()).on_junctions;
        NullModel null{NullModel::Kind::junction,
                       name,
                       "random events with the same share on junctions",
                       junction_process(network, n, on_junctions),
                       {}};
        null.on_junctions = on_junctions;
        return null;
    }
    if (name.starts_with(intensity_prefix) || name.starts_with(junction_prefix))
        return intensity_null(document, name, warn, estimated_anew);
    if (name == "relabel") {
        throw UsageError("--null relabel shuffles marks, and this statistic does not use marks");
    }
    if (name == "clusters" || name == "independent") {
        throw UsageError("--null {} is for {}", name,
                         name == "clusters" ? "lnet-orient without --mark"
                                            : "two types of event, in lnet-kfunc and lnet-orient");
    }
    return simulated_null(document, name, warn);
}

NullModel make_marked_null(const Document& document, const std::string& name, const Warn& warn,
                           const std::string& estimated_anew) {
    if (name != "relabel") return make_null(document, name, warn, estimated_anew);
    return {NullModel::Kind::relabel,
            name,
            "random labelling",
            [events = document.events()](Rng& /*rng*/) {
                return std::vector(events.begin(), events.end());
            },
            {}};
}

void require_valid_test(const NullModel& null) {
    if (!null.holds_estimate) return;
    throw UsageError(
        "the null {} was estimated from these same events, so a p-value would not hold; use a "
        "plain "
        "lnet-fit, or a column such as traffic",
        null.name);
}

void warn_of_heaping(const Document& document, const NullModel& null, const Warn& warn) {
    if (!null.intensity && !null.has_junction_masses && null.kind != NullModel::Kind::relabel)
        warn_of_road_dates(document, warn);
    if (null.kind == NullModel::Kind::relabel || null.name == "oriented") return;
    if (null.kind == NullModel::Kind::junction || null.has_junction_masses)
        return warn_of_other_stacks(document, warn);
    const Heaping heaping = measure_heaping(document.network(), document.events());
    const double n = as_double(document.events().size());
    const auto many = [&](std::size_t count) { return is_many(count, document.events().size()); };
    if (!many(heaping.on_vertices) && !many(heaping.coincident)) return;
    warn(fmt::format(
        "{} of the events sit exactly on vertices and {} coincide with another. The null never "
        "does that, so it can be rejected for this reason alone{}",
        percent_text(as_double(heaping.on_vertices) / n),
        percent_text(as_double(heaping.coincident) / n),
        many(heaping.on_junctions)
            ? fmt::format("; --null junction{} allows for events on junctions",
                          null.intensity ? null.name.substr(null.name.find(':')) : "")
            : ""));
}

}  // namespace lnet
