#pragma once

#include "works.hpp"

namespace lnet::effect {

/// The sites of a before-and-after study.
struct Design {
    /// `works` are those of `listed` that can be studied. `is_treated` is by cell, and includes the
    /// others.
    Design(const Roads& roads, std::span<const Work> listed, std::span<const Work* const> works,
           const std::vector<bool>& is_treated);

    Days learning;                     ///< up to the last of the works to start
    std::vector<TreatedSite> treated;  ///< one for each work
    /// The untreated road near each work that has some. Empty if that would leave too little else.
    std::vector<TreatedSite> around;
    double reach;  ///< how near
    std::vector<Pool> pools;
    /// If traffic is by year: its powers, and for each work whether some of its own is known so.
    safety::TrafficPowers powers;
    std::vector<bool> has_yearly_traffic;
};

}  // namespace lnet::effect
