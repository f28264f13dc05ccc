#include "nulls/matched_model.hpp"

#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {
namespace {

Process events_of(Model model) {
    return [model = std::move(model)](Rng& rng) { return model(rng).events; };
}

Process with_mean(const Document& document, const std::string& name, Parameters parameters,
                  double mean) {
    parameters.set("n", fmt::format("{:.0f}", std::min(mean, max_simulated_events)));
    return events_of(make_model(document, name, std::move(parameters)));
}

[[noreturn]] void refuse(const std::string& name, std::size_t count) {
    throw DataError(
        "--null: with these settings the model {} cannot be made to give {}, as observed; change "
        "them, or set its own number with n=",
        name, count_of(count, "event"));
}

/// For independent events or clusters, which are drawn in sequence: keeps the first events.
Process first_events(Process draw, const std::string& name, std::size_t count) {
    return [draw = std::move(draw), name, count](Rng& rng) {
        std::vector<Location> events;
        for (int round = 0; events.size() < count; ++round) {
            if (round == 10'000) refuse(name, count);
            const std::vector<Location> more = draw(rng);
            events.insert(events.end(), more.begin(), more.end());
        }
        events.resize(count);
        return events;
    };
}

/// For Cox processes, which thinning preserves: thins a larger pattern to the wanted number.
Process some_events(Process draw, const std::string& name, std::size_t count) {
    return [draw = std::move(draw), name, count](Rng& rng) {
        std::vector<Location> events;
        for (int round = 0; events.size() < count; ++round) {
            if (round == 1000) refuse(name, count);
            events = draw(rng);
        }
        rng.shuffle(events);
        events.resize(count);
        return events;
    };
}

/// For models that reject some proposals: makes enough to leave the wanted number on average.
Process tuned(const Document& document, const std::string& name, const Parameters& parameters,
              std::size_t count) {
    const double wanted = as_double(count);
    const std::size_t trials = std::clamp<std::size_t>(1000 / count, 1, 30);
    const double noise = std::sqrt(wanted / as_double(trials));
    double proposals = wanted;
    double made = 0.0;
    Process draw;
    for (int round = 0; round < 25 && proposals <= 30.0 * wanted; ++round) {
        draw = with_mean(document, name, parameters, proposals);
        Rng rng(1, Purpose::design);  // the model must not depend on --seed
        made = 0.0;
        for (std::size_t trial = 0; trial < trials; ++trial)
            made += as_double(draw(rng).size()) / as_double(trials);
        if (std::abs(made - wanted) <= noise) break;
        proposals *= wanted / std::max(made, wanted / 4.0);
    }
    if (std::abs(made - wanted) > 2.0 * std::sqrt(wanted)) refuse(name, count);
    return draw;
}

/// Of a few patterns, the one whose number of events is nearest.
Process nearest_in_number(Process draw, std::size_t count) {
    return [draw = std::move(draw), wanted = as_double(count)](Rng& rng) {
        const auto miss = [&](const std::vector<Location>& events) {
            return std::abs(as_double(events.size()) - wanted);
        };
        std::vector<Location> best = draw(rng);
        for (int round = 1; round < 8 && miss(best) > std::sqrt(wanted) / 3.0; ++round) {
            std::vector<Location> other = draw(rng);
            if (miss(other) < miss(best)) best = std::move(other);
        }
        return best;
    };
}

}  // namespace

Process matched_model(const Document& document, const std::string& name,
                      const Parameters& parameters) {
    const std::size_t count = document.events().size();
    Process as_given = events_of(make_model(document, name, parameters));
    const bool is_exact = name == "uniform" || name == "inhibition" || name == "oriented";
    if (is_exact || count == 0 || parameters.has("n") || parameters.has("parents") ||
        parameters.has("intensity"))
        return as_given;
    if (name == "poisson" || name == "thomas" || name == "matern" || name == "directional")
        return first_events(std::move(as_given), name, count);
    if (cox_family(name) || name.starts_with("lgcp-") || name == "switzer")
        return some_events(with_mean(document, name, parameters, 3.0 * as_double(count)), name,
                           count);
    return nearest_in_number(tuned(document, name, parameters, count), count);
}

}  // namespace lnet
