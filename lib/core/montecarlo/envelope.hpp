#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "montecarlo/replicates.hpp"

namespace lnet {

enum class Band { global, pointwise };
enum class Tails { both, upper };

struct EnvelopeOptions {
    double alpha = 0.05;
    Band band = Band::global;
    Tails tails = Tails::both;
};

struct Envelope {
    std::vector<double> lower, upper;
    double p_value = 1.0;  ///< always that of the global test, whichever band was drawn
};

/// The extreme rank length test of a curve against simulated ones, and its envelope. The
/// observed curve leaves the global envelope only if p <= alpha, so one look is one test.
/// Tied values share their mean rank.
///
/// Myllymäki, Mrkvička, Grabarnik, Seijo and Hahn (2017), J. R. Stat. Soc. B 79, 381-404.
[[nodiscard]] Envelope envelope_test(std::span<const double> observed, const Replicates& simulated,
                                     const EnvelopeOptions& options = {});

/// A run of consecutive positions at which a curve lies on one side of an envelope.
struct Departure {
    std::size_t first = 0;
    std::size_t last = 0;
    bool above = true;
};

[[nodiscard]] std::vector<Departure> find_departures(std::span<const double> observed,
                                                     const Envelope& envelope);

}  // namespace lnet
