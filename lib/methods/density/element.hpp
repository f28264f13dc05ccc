#pragma once

#include <array>
#include <cstddef>

namespace lnet::heat {

/// The polynomials of degree 7 on an element of unit length are spanned by two straight hats,
/// one per end, and six bubbles that vanish at both ends.
inline constexpr std::size_t bubble_count = 6;
using Bubbles = std::array<double, bubble_count>;

/// Coefficients of 1, x, x^2, ... with x running from -1 to 1 over the element.
using Polynomial = std::array<double, bubble_count + 2>;

/// Bubbles chosen to be orthonormal and to have orthogonal derivatives. They then couple with
/// the hats only, and can be eliminated from a linear system one division each.
struct Element {
    std::array<Polynomial, bubble_count> bubbles;
    Bubbles stiffness;   ///< the integral of each bubble's squared derivative
    Bubbles with_start;  ///< the integral of each bubble times the hat of the start
    Bubbles with_end;
};

[[nodiscard]] const Element& reference_element();

[[nodiscard]] inline double value_at(const Polynomial& polynomial, double x) {
    double value = 0.0;
    for (std::size_t power = polynomial.size(); power-- > 0;) value = value * x + polynomial[power];
    return value;
}

/// The mean between two points, free of cancellation however close they are.
[[nodiscard]] inline double mean_between(const Polynomial& polynomial, double a, double b) {
    // The mean of x^k is (a^k + a^(k-1) b + ... + b^k) / (k + 1).
    constexpr Polynomial reciprocal{1.0,       1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0,
                                    1.0 / 5.0, 1.0 / 6.0, 1.0 / 7.0, 1.0 / 8.0};
    double mean = polynomial[0];
    double terms = 1.0;
    double b_power = 1.0;
    for (std::size_t power = 1; power < polynomial.size(); ++power) {
        b_power *= b;
        terms = terms * a + b_power;
        mean += polynomial[power] * reciprocal[power] * terms;
    }
    return mean;
}

}  // namespace lnet::heat
