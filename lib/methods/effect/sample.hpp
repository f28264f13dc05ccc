#pragma once

#include "methods/effect/ratio.hpp"
#include "methods/effect/trend.hpp"

namespace lnet::effect {

/// The treated sites of one pool, and untreated ones that are given their dates in turn.
struct Sample {
    struct Row {
        const Site* site = nullptr;
        std::size_t member = 0;  ///< whose dates it has
        double weight = 1.0;     ///< how many sites it stands for
        double likeness = 1.0;   ///< of its features to the treated sites', up to 1
        double before = 0.0, after = 0.0;
        double typical = 0.0;  ///< before
        double trend = 1.0;    ///< its exposure after, over that before
        /// What `trend` is multiplied by if traffic is ignored, and if its power is raised.
        double if_ignored = 1.0, if_raised = 1.0;
        Expectation plain = {};  ///< after, by Hauer's estimator
        Expectation mean = {};   ///< its true mean count before, given its count
    };

    /// The sites must outlive it.
    Sample(std::vector<const TreatedSite*> treated, const Pool& pool, Days learning);

    [[nodiscard]] std::span<const Row> treated() const { return {rows.data(), members.size()}; }
    [[nodiscard]] std::span<const Row> untreated() const {
        return std::span(rows).subspan(members.size());
    }

    std::vector<const TreatedSite*> members;
    std::vector<Row> rows;  ///< the members come first
    Trend trend;
};

/// A weight, up to 1, for how near a value is to some others.
class Nearness {
public:
    explicit Nearness(std::span<const double> values);
    [[nodiscard]] double operator()(double value) const;

private:
    double centre_ = 0.0, variance_ = 0.0;
};

}  // namespace lnet::effect
