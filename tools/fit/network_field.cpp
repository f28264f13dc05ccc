#include "network_field.hpp"

#include <algorithm>

#include "base/distributions.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/covariates.hpp"
#include "methods/fit/catchments.hpp"
#include "methods/fit/network_cox.hpp"
#include "network/scale.hpp"
#include "streets/measures.hpp"

namespace lnet::fit {
namespace {

using Parameter = NetworkCoxParameters::Name;
using Rate = NetworkCoxPosterior::Rate;

constexpr double usual_exceedance = 2.0;
/// Longer pieces make the field seem smoother: with 10, the range is an eighth too long.
constexpr double pieces_in_range = 25.0;
/// No piece need be shorter than the network's length over this.
constexpr double most_pieces = 100'000.0;

/// Of any one covariate's value, and no longer than `longest`.
std::vector<Stretch> field_pieces(const Document& document, const Formula& formula,
                                  double longest) {
    std::vector<Stretch> pieces;
    for (const Stretch& whole : covariate_pieces(document, formula.variables(), infinity)) {
        const auto parts = static_cast<std::size_t>(std::ceil(whole.length() / longest));
        const auto end_of = [&](std::size_t part) {
            return part == parts
                       ? whole.end
                       : whole.start + whole.length() * as_double(part) / as_double(parts);
        };
        for (std::size_t part = 0; part < parts; ++part)
            pieces.push_back({whole.edge, end_of(part), end_of(part + 1)});
    }
    return pieces;
}

/// The counts and covariates on such pieces.
struct FieldMesh {
    FieldMesh(const Fitted& fitted, const Formula& formula, RowOptions options,
              const Catchments& catchments, const Unstacked& unstacked, double longest)
        : cells(fitted.document.network(), field_pieces(fitted.document, formula, longest),
                options.junction_mass || catchments.radius() > 0.0),
          rows(fitted.document, formula.variables(), {}, on_cells(std::move(options))),
          counts(cells.counts(unstacked.events)),
          units(unstacked.units) {
        Design design = rows.design(formula, true);
        for (std::size_t cell = 0; cell < cells.lixels().size(); ++cell) {
            counts[cell] *= units.on_roads;
            double& exposed = design.weights[cell];
            catchments.for_each_overlap(
                cells.lixels()[cell],
                [&](VertexId /*junction*/, double length) { exposed -= length; });
            exposed =
                std::max(catchments.hold_all_events() ? 0.0 : exposed, 1e-9 * cells.extent(cell));
        }
        const double scale = as_double(fitted.rows.events().size()) / accurate_sum(counts);
        if (scale > 1.0 + 1e-9) {  // for the events cut from freak stacks
            for (double& count : counts) count *= scale;
            units = {units.on_roads * scale, units.on_junctions * scale};
        }
        if (catchments.hold_all_events()) {  // the intercept is then the junctions'
            const auto size = static_cast<std::ptrdiff_t>(design.rows());
            design.values.erase(design.values.begin() + size, design.values.begin() + 2 * size);
            design.names.erase(design.names.begin() + 1);
        }
        basis = orthonormal_basis(std::move(design));
        baseline = node_means(basis, maximise_counts(basis, counts, basis.design.columns()));
    }

    [[nodiscard]] RowOptions on_cells(RowOptions options) const {
        options.counted = cells.lixels();
        options.junction_mass = !cells.junctions().empty();
        options.warn = [](const std::string& /*given already*/) {};
        return options;
    }
    [[nodiscard]] NetworkCoxModel model() const { return {cells, basis, counts, baseline, units}; }

    Cells cells;
    ModelRows rows;
    std::vector<double> counts, baseline;
    StackUnits units;
    Basis basis;
};

/// Gives the lixels around each junction the part of its rate that is not on the junction itself.
/// The two have nearly the same field, so their intervals add.
std::vector<Rate> with_catchments(const Fitted& fitted, const Catchments& catchments,
                                  const Cells& mesh, std::vector<Rate> rates) {
    const std::vector<Stretch>& lixels = fitted.lixels.lixels;
    const double around = fitted.request.rows.junction_mass ? catchments.share_around() : 1.0;
    for (std::size_t at = 0; at < lixels.size(); ++at) {
        catchments.for_each_overlap(lixels[at], [&](VertexId junction, double length) {
            const Rate& its = rates[lixels.size() + mesh.cell_of(junction) - mesh.lixels().size()];
            const double part = around * length / catchments.length(junction) / lixels[at].length();
            Rate& rate = rates[at];
            const double own = std::exp(rate.log), more = part * std::exp(its.log);
            rate.mean += part * its.mean;
            rate.baseline += part * its.baseline;
            rate.log = std::log(own + more);
            rate.error = (own * rate.error + more * its.error) / (own + more);
        });
    }
    if (!fitted.request.rows.junction_mass) rates.resize(lixels.size());
    for (Rate& rate : std::span(rates).subspan(lixels.size())) {
        rate.mean *= 1.0 - around;
        rate.baseline *= 1.0 - around;
        rate.log += std::log1p(-around);
    }
    return rates;
}

void describe_parameters(const Fitted& fitted, const NetworkCoxParameters& best,
                         const NetworkCoxPosterior& posterior, double piece, const FieldMesh& mesh,
                         double stack) {
    Record& summary = fitted.findings.result.summary;
    Report& report = fitted.findings.report;
    const auto length = [&](double value) { return length_text(value, fitted.document.unit()); };
    const auto plain = [](double value) { return rounded_text(value); };
    const auto stated = [&](const std::string& key, Parameter name, double factor,
                            const auto& text) {
        const double value = factor * best[name];
        const double reach = std::exp(student_quantile(0.975, infinity) * posterior.errors[name]);
        summary.set(key, value)
            .set(key + "_lower", value / reach)
            .set(key + "_upper", value * reach);
        return fmt::format("{} (95%: {} to {})", text(value), text(value / reach),
                           text(value * reach));
    };
    const auto is_clear = [&](Parameter name) { return posterior.errors[name] < 0.5; };
    static_cast<void>(stated("radius", Parameter::radius, 1.0, length));
    const std::string range = stated("range", Parameter::radius, 2.0, length);
    const std::string variance = stated("variance", Parameter::variance, 1.0, plain);
    summary.set("mean_variance", posterior.mean_variance).set("piece", piece);
    const bool is_unbounded = best.field().range() > fitted.document.network().box().extent();
    const bool is_vague =
        posterior.errors[Parameter::radius] > 1.0 || posterior.errors[Parameter::variance] > 1.0;
    // Where two places' log rates differ by a standard deviation of log 2, well within the range.
    const double doubling =
        std::log(2.0) * std::log(2.0) * best[Parameter::radius] / (2.0 * best[Parameter::variance]);
    const bool wanders = is_unbounded && doubling < fitted.document.network().box().extent() / 10.0;
    if (wanders)
        report.push_back(fmt::format(
            "The field has no range within this network: the further apart two places are, the "
            "more "
            "their rates differ, as between a city and empty country. Along a road by itself, the "
            "rate typically doubles or halves in {}; junctions slow that.",
            length(doubling)));
    else
        report.push_back(fmt::format(
            "The field has the range {} and the variance {}. Both are those of a road by itself: "
            "junctions lessen them. On these roads the variance averages {}, so a standard "
            "deviation "
            "of the field multiplies the rate by {}.",
            range, variance, rounded_text(posterior.mean_variance),
            rounded_text(std::exp(std::sqrt(posterior.mean_variance)))));
    const auto state_excess = [&](const std::string& key, Parameter name, double unit,
                                  std::string_view where) {
        static_cast<void>(stated(key, name, 1.0, plain));
        if (is_clear(name))
            report.push_back(
                fmt::format("Events also heap {}, which is kept out of the field: given its rate, "
                            "a count there "
                            "has {} times the variance of a Poisson count.",
                            where, rounded_text(unit * (1.0 + best[name]))));
    };
    summary.set("stack", stack);
    if (stack >= 1.05)
        report.push_back(
            fmt::format("Events stack on single spots, and neighbouring stacks are not clearly "
                        "alike in size. So "
                        "each spot on a road counts once, with the mean of {} events.",
                        rounded_text(stack)));
    state_excess("site_excess", Parameter::site_excess, mesh.units.on_roads,
                 fmt::format("within pieces of up to {}", length(piece)));
    if (!mesh.cells.junctions().empty())
        state_excess("junction_excess", Parameter::junction_excess, mesh.units.on_junctions,
                     "on single junctions");
    if (wanders)
        fitted.context.warn(
            "the range is longer than the network is wide, so it and the variance mean little "
            "apart from their ratio; the maps hold, but a term such as the class of road may be "
            "missing");
    else if (is_vague || is_unbounded)
        fitted.context.warn(
            "the events say little of the field's range or variance, so neither estimate means "
            "much: they are too few, hardly cluster, or vary only over the whole network");
    else if (best.field().range() < 8.0 * piece)
        fitted.context.warn(fmt::format(
            "the field is taken as constant on pieces of up to {}, which is coarse for its range; "
            "the true range may be shorter, and the variance greater",
            length(piece)));
}

void add_field_maps(const Fitted& fitted, const std::vector<Rate>& rates) {
    const Document& document = fitted.document;
    Result& result = fitted.findings.result;
    const Cells cells(document.network(), fitted.lixels.lixels, fitted.request.rows.junction_mass);
    const auto in_cells = [&](const auto& value_of) {
        std::vector<double> values(cells.size());
        std::ranges::transform(rates, values.begin(), value_of);
        return values;
    };
    const auto add_to_junctions = [&](const std::string& suffix, const std::vector<double>& values,
                                      double elsewhere) {
        if (cells.junctions().empty()) return;
        std::vector<double> by_vertex(document.network().vertex_count(), elsewhere);
        for (const VertexId junction : cells.junctions())
            by_vertex[junction] = values[cells.cell_of(junction)];
        result.add_column("vertices", suffix, std::move(by_vertex));
    };
    fitted.lixels.add_to(result);
    const double reach = fitted.has_tests ? student_quantile(0.975, infinity) : missing;
    for (const auto& column : {std::pair{"", 0.0}, {"_lower", -reach}, {"_upper", reach}}) {
        const double side = column.second;
        const std::vector<double> values = in_cells([&](const Rate& rate) {
            return side == 0.0 ? rate.mean : std::exp(rate.log + side * rate.error);
        });
        std::vector<double> at_events(document.events().size(), 0.0);
        for (std::size_t event = 0; event < at_events.size(); ++event)
            cells.for_each_share(document.events()[event], [&](std::uint32_t cell, double share) {
                at_events[event] += share * values[cell];
            });
        fitted.add_to_lixels(column.first, values);
        result.add_column("events", column.first, std::move(at_events));
        if (side == 0.0) add_to_junctions("_mass", values, 0.0);
    }
    fitted.add_to_lixels("_field", in_cells([](const Rate& rate) { return rate.field; }));
    if (!fitted.has_tests) return;

    const double ratio = fitted.request.exceedance.value_or(usual_exceedance);
    const std::vector<double> chances = in_cells([&](const Rate& rate) {
        return normal_tail((std::log(ratio * rate.baseline) - rate.log) / rate.error);
    });
    fitted.add_to_lixels("_exceedance", chances);
    add_to_junctions("_exceedance", chances, missing);
    double likely = 0.0;
    for (std::size_t lixel = 0; lixel < cells.lixels().size(); ++lixel)
        likely += chances[lixel] >= 0.95 ? cells.extent(lixel) : 0.0;
    result.summary.set("exceed", ratio).set("exceeding_length", likely);
    fitted.findings.report.push_back(fmt::format(
        "The chance that the rate is over {} times what the terms alone expect reaches 95% on {}.",
        rounded_text(ratio),
        likely == 0.0
            ? "no road"
            : fmt::format("{} of road, {} of the whole", length_text(likely, document.unit()),
                          percent_text(likely / document.network().total_length()))));
}

}  // namespace

void check_network_field(const Options& request) {
    if (request.model != network_cox_model) {
        if (request.exceedance) throw UsageError("--exceed goes with --model lgcp-network");
    } else if (request.robust || !request.predictions.empty() || request.r_max ||
               request.simulations > 0U || !request.against.empty()) {
        throw UsageError(
            "--model lgcp-network takes no --robust, --predict, --against, --r-max or --sim");
    }
}

void add_network_field(Fitted& fitted, const Formula& formula, RowOptions options) {
    const Document& document = fitted.document;
    const Network& network = document.network();
    static_cast<void>(fitted.rows.design(formula, false));  // names any level that has no events
    const std::vector<Location> all = fitted.events();
    const std::vector<Location> kept = without_freak_stacks(network, all);
    if (100 * kept.size() < 99 * all.size())
        fitted.context.warn(fmt::format(
            "a few spots hold far more events than any other, so {} of those count towards the "
            "rate everywhere rather than there; lnet-hotspots finds such spots",
            with_commas(all.size() - kept.size())));
    double step = options.is_literal ? 0.0 : rounding_step(network, kept);
    const std::vector<Location> placed = unrounded(network, kept, step);
    const double near =
        options.is_literal ? 0.0 : default_junction_radius(network, document.unit() != Unit::metre);
    const Catchments catchments(network, placed, near / 2.0, std::max(5.0 * near, step));
    const Unstacked unstacked(network, catchments, catchments.gathered(placed),
                              options.junction_mass || catchments.radius() > 0.0,
                              !options.is_literal);
    step = std::max(step, unstacked.step);
    fitted.findings.result.summary.set("catchment", catchments.radius()).set("resolution", step);
    if (step > 0.0)
        fitted.context.warn(
            fmt::format("events share positions that are about {} apart along the roads, so each "
                        "position stands for the road around it (--literal turns this off)",
                        length_text(step, document.unit())));
    if (catchments.hold_all_events())
        fitted.context.warn(fmt::format(
            "every event is within {} of a junction, so the model is of junctions alone, and the "
            "intercept is the logarithm of a count for each (--literal turns this off)",
            length_text(catchments.radius(), document.unit())));
    else if (catchments.radius() > 0.0)
        fitted.context.warn(fmt::format(
            "events heap at junctions, so those within {} count as the junction's, which has a "
            "rate of its own (--literal turns this off)",
            length_text(catchments.radius(), document.unit())));

    // Pieces start at half a block, or at the events' mean spacing, and shrink with the range.
    const double length = network.total_length();
    double piece = std::max(
        2.0 * length / most_pieces,
        std::min(default_r_max(network) / 10.0, length / as_double(unstacked.events.size())));
    piece = std::max(piece, step / 2.0);
    const double shortest = std::max({length / most_pieces, piece / 8.0, step / 2.0});
    std::optional<FieldMesh> mesh(std::in_place, fitted, formula, options, catchments, unstacked,
                                  piece);
    NetworkCoxParameters best = best_parameters(mesh->model(), usual_parameters(mesh->model()));
    for (;;) {
        const double wanted = std::max(shortest, best.field().range() / pieces_in_range);
        if (wanted > piece / 1.4) break;
        piece = wanted;
        mesh.emplace(fitted, formula, options, catchments, unstacked, piece);
        best = best_parameters(mesh->model(), best);
    }
    const NetworkCoxPosterior posterior =
        network_cox_posterior(mesh->model(), best, fitted.lixels.lixels);

    Fitted on_mesh{{mesh->basis, posterior.fit, missing, posterior.means},
                   fitted.context,
                   fitted.document,
                   fitted.request,
                   mesh->rows,
                   fitted.lixels,
                   fitted.findings};
    if (!fitted.has_tests) on_mesh.fit.covariance.clear();
    add_coefficients(on_mesh);
    describe_parameters(fitted, best, posterior, piece, *mesh, unstacked.units.on_roads);
    add_field_maps(fitted, with_catchments(fitted, catchments, mesh->cells, posterior.rates));
    add_residuals(on_mesh);
    fitted.is_counted = true;  // so that no later tool takes the map for a log-linear one
}

}  // namespace lnet::fit
