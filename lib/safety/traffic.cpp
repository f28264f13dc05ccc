#include "safety/traffic.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "columns/estimated.hpp"
#include "ingest/traffic.hpp"

namespace lnet::safety {
namespace {

bool is_counted(double traffic) { return traffic > 1e-100; }

/// The figures are by edge, for one year or for several in turn.
void blank_wild(std::span<double> traffic, std::size_t edges, const std::string& name,
                const Warn& warn) {
    const double ceiling = traffic_ceiling({traffic.begin(), traffic.end()});
    if (const auto wild = std::find_if(traffic.begin(), traffic.end(),
                                       [&](double value) { return value > ceiling; });
        wild != traffic.end()) {
        warn(fmt::format(
            "edges, row {}: {} is {}, over a hundred times that of the busiest roads; "
            "such figures are taken as unknown",
            static_cast<std::size_t>(wild - traffic.begin()) % edges, in_quotes(name), *wild));
    }
    for (double& value : traffic) value = is_counted(value) && value <= ceiling ? value : missing;
}

void warn_of_unknown(std::span<const double> traffic, const std::string& name, bool is_estimated,
                     const Warn& warn) {
    const auto unknown =
        static_cast<std::size_t>(std::ranges::count_if(traffic, std::not_fn(is_counted)));
    if (unknown > 0 && is_estimated)
        warn(
            fmt::format("{} is not counted on {}; a model of accidents takes estimates there, made "
                        "from all the counts, and rates for traffic leave those roads out",
                        in_quotes(name), count_of(unknown, "edge")));
    else if (unknown > 0)
        warn(
            fmt::format("there is no positive {} on {}, or only a code such as 99999; those roads "
                        "are judged by their other features",
                        in_quotes(name), count_of(unknown, "edge")));
}

/// The first year is kept in any case.
YearlyValues up_to_year(const YearlyValues& all, int last) {
    std::vector<int> years;
    std::vector<std::vector<double>> columns;
    for (std::size_t at = 0; at < all.years().size() && (at == 0 || all.years()[at] <= last);
         ++at) {
        years.push_back(all.years()[at]);
        columns.push_back(all.given(at));
    }
    return {std::move(years), std::move(columns)};
}

}  // namespace

Traffic::Traffic(const Document& document, const std::string& name, const Period& period,
                 const Warn& warn, std::optional<int> before) {
    if (name.empty()) return;
    if (is_filled_column(document, name))
        throw DataError(
            "--exposure: {} holds estimates, from which no rate is made; name the column "
            "of counts, and the model takes the estimates for its gaps",
            in_quotes(name));
    const std::size_t edges = document.network().edge_count();
    const std::string stem = year_in_name(name).value_or(YearName{name}).stem;
    if (period.first && period.last && !period.is_literal)
        yearly_ = read_yearly(document, stem, [&](std::span<double> figures) {
            blank_placeholders(figures, Quantity::traffic);
            blank_wild(figures, edges, stem, warn);
        });
    const std::vector<double> in_any = yearly_ ? yearly_->in_year(0) : std::vector<double>();
    if (std::ranges::none_of(in_any, is_counted)) yearly_.reset();
    name_ = yearly_ && !stem.empty() ? stem : name;
    of_edges_ = !yearly_ || document.has_column("edges", name) ? document.numbers("edges", name)
                                                               : std::vector(edges, missing);
    blank_placeholders(of_edges_, Quantity::traffic);
    if (yearly_ && period.first && period.last) {
        if (period.holds_back) yearly_ = up_to_year(*yearly_, year_of(*period.last));
        const std::vector<double> means = yearly_->mean_between(
            *period.first, before ? std::min(*before - 1, *period.last) : *period.last);
        for (EdgeId edge = 0; edge < edges; ++edge) {
            has_years_.push_back(means[edge] > 0.0);
            if (in_any[edge] > 0.0) of_edges_[edge] = means[edge];
        }
        const std::vector<int>& years = yearly_->years();
        last_year_ = years.back();
        first_year_ = std::clamp(year_of(*period.first), years.front(), last_year_);
        warn(fmt::format("traffic is taken by year, from the columns of {} for {}; {}",
                         in_quotes(name_),
                         years.size() > 1 ? fmt::format("{} to {}", years.front(), last_year_)
                                          : std::to_string(last_year_),
                         !period.holds_back ? "--literal with --exposure takes one column alone"
                         : last_year_ > year_of(*period.last)
                             ? "the back-test sees that later year, as there is no earlier one"
                             : "the back-test uses no column of a later year"));
    }
    if (std::ranges::none_of(of_edges_, is_counted))
        throw DataError("no edge has a positive {}", in_quotes(name_));
    warn_of_unknown(of_edges_, name_, has_estimates(document, name), warn);
    blank_wild(of_edges_, edges, name_, warn);
    for (EdgeId edge = 0; edge < has_years_.size(); ++edge)
        has_years_[edge] = has_years_[edge] && of_edges_[edge] > 0.0;
}

std::vector<double> Traffic::in_year(int year) const {
    std::vector<double> traffic = yearly_ ? yearly_->in_year(year) : of_edges_;
    for (EdgeId edge = 0; edge < traffic.size(); ++edge) {
        if (!is_by_year(edge)) traffic[edge] = of_edges_[edge];
    }
    return traffic;
}

/// Each vehicle comes by one arm and goes by another, whether or not they are one-way.
Traffic::Entering Traffic::entering(std::span<const EdgeId> arms) const {
    Entering sum{0.0, !arms.empty()};
    for (const EdgeId arm : arms) {
        sum.traffic += std::fmax(0.0, (*this)[arm]) / 2.0;
        sum.is_whole = sum.is_whole && (*this)[arm] > 0.0;
    }
    return sum;
}

std::string traffic_unit_words(const std::string& name) {
    if (names_daily_traffic(name))
        return fmt::format("The rates take {} to be vehicles a day.", in_quotes(name));
    return fmt::format(
        "The name of {} does not say that it is vehicles a day, so rates for traffic are multiples "
        "of the average. If it is, put daily or aadt in its name.",
        in_quotes(name));
}

}  // namespace lnet::safety
