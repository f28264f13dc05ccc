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
              const Catchments& catchments, double longest)
        : cells(fitted.document.network(), field_pieces(fitted.document, formula, longest),
                options.junction_mass || catchments.radius() > 0.0),
          rows(fitted.document, formula.variables(), {}, on_cells(std::move(options))),
          counts(cells.counts(catchments.gathered(fitted.events()))) {
        Design design = rows.design(formula, true);
        for (std::size_t cell = 0; cell < cells.lixels().size(); ++cell) {
            double& exposed = design.weights[cell];
            catchments.for_each_overlap(
                cells.lixels()[cell],
                [&](VertexId /*junction*/, double length) { exposed -= length; });
            exposed =
                std::max(catchments.hold_all_events() ? 0.0 : exposed, 1e-9 * cells.extent(cell));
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
    [[nodiscard]] NetworkCoxModel model() const { return {cells, basis, counts, baseline}; }

    Cells cells;
    ModelRows rows;
    std::vector<double> counts, baseline;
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
                         const NetworkCoxPosterior& posterior, double piece, bool has_junctions) {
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
    report.push_back(fmt::format(
        "The field has the range {} and the variance {}. Both are those of a road by itself: "
        "junctions lessen them. On these roads the variance averages {}, so a standard deviation "
        "of the field multiplies the rate by {}.",
        range, variance, rounded_text(posterior.mean_variance),
        rounded_text(std::exp(std::sqrt(posterior.mean_variance)))));
    const std::string sites = stated("site_length", Parameter::site_length, 1.0, length);
    if (is_clear(Parameter::site_length))
        report.push_back(fmt::format(
            "Events also heap within pieces of up to {}, which is kept out of the field. By that "
            "alone, the rate on {} of road has a standard deviation as large as its mean.",
            length(piece), sites));
    if (has_junctions) {
        const std::string own =
            stated("junction_variance", Parameter::junction_variance, 1.0, plain);
        if (is_clear(Parameter::junction_variance))
            report.push_back(fmt::format(
                "Each junction also has a factor of its own, with the mean 1 and the variance {}.",
                own));
    }
    if (posterior.errors[Parameter::radius] > 1.0 || posterior.errors[Parameter::variance] > 1.0)
        fitted.context.warn(
            "the events say little of the field's range or variance, so neither estimate means "
            "much: they are too few, hardly cluster, or vary only over the whole network");
    else if (best.field().range() > fitted.document.network().box().extent())
        fitted.context.warn(
            "the range is longer than the network is wide, so it and the variance mean little "
            "apart from their ratio; a term may be missing, such as the class of road");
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
    const Catchments catchments(
        network, fitted.events(),
        options.is_literal
            ? 0.0
            : default_junction_radius(network, document.unit() != Unit::metre) / 2.0);
    fitted.findings.result.summary.set("catchment", catchments.radius());
    if (catchments.hold_all_events())
        fitted.context.warn(fmt::format(
            "every event is within {} of a junction, so the model is of junctions alone, and the "
            "intercept is the logarithm of a count for each (--literal turns this off)",
            length_text(catchments.radius(), document.unit())));
    else if (catchments.radius() > 0.0)
        fitted.context.warn(fmt::format(
            "events heap within {} of junctions, so those count as the junction's, which has a "
            "rate of its own (--literal turns this off)",
            length_text(catchments.radius(), document.unit())));

    // Pieces start at half a block, or at the events' mean spacing, and shrink with the range.
    const double length = network.total_length();
    double piece = std::max(
        2.0 * length / most_pieces,
        std::min(default_r_max(network) / 10.0, length / as_double(fitted.rows.events().size())));
    const double shortest = std::max(length / most_pieces, piece / 8.0);
    std::optional<FieldMesh> mesh(std::in_place, fitted, formula, options, catchments, piece);
    NetworkCoxParameters best = best_parameters(mesh->model(), usual_parameters(mesh->model()));
    for (;;) {
        const double wanted = std::max(shortest, best.field().range() / pieces_in_range);
        if (wanted > piece / 1.4) break;
        piece = wanted;
        mesh.emplace(fitted, formula, options, catchments, piece);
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
    describe_parameters(fitted, best, posterior, piece, !mesh->cells.junctions().empty());
    add_field_maps(fitted, with_catchments(fitted, catchments, mesh->cells, posterior.rates));
    add_residuals(on_mesh);
    const double expected = accurate_sum(posterior.means);
    const std::size_t events = fitted.rows.events().size();
    if (std::abs(expected / as_double(events) - 1.0) > 0.1)
        fitted.context.warn(fmt::format(
            "the mapped rates add up to {} events, where there are {}: they leave out the site "
            "effects, which are not alike on busy and quiet roads",
            rounded_text(expected), with_commas(events)));
    fitted.is_counted = true;  // so that no later tool takes the map for a log-linear one
}

}  // namespace lnet::fit
