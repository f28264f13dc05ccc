#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "document/document.hpp"
#include "nulls/parameters.hpp"
#include "simulate/cox.hpp"
#include "simulate/sampler.hpp"

namespace lnet {

inline constexpr double max_simulated_events = 5e7;

/// A simulated pattern, with what the model knows of each event.
struct SimulatedPattern {
    std::vector<Location> events;
    std::string mark;  ///< what the labels are, such as "cluster"; or nothing
    std::vector<double> labels;
};
/// May be called from several threads at once, as long as the document's network lives.
using Model = std::function<SimulatedPattern(Rng&)>;

/// The point processes of lnet-sim, which serve as nulls too.
[[nodiscard]] std::vector<std::string> model_names();

/// Nothing unless the model is cox-thomas, cox-matern or lgcp.
[[nodiscard]] std::optional<CoxFamily> cox_family(const std::string& model);

/// Unless told otherwise, a model makes about as many events as the document has.
[[nodiscard]] Model make_model(const Document& document, const std::string& name,
                               Parameters parameters);

/// Moves each event, with this chance, to the nearer junction at an end of its edge.
void heap_on_junctions(const Network& network, double chance, std::vector<Location>& events,
                       Rng& rng);

}  // namespace lnet
