#include "methods/density/element.hpp"

#include <Eigen/Eigenvalues>

#include "base/numbers.hpp"

namespace lnet::heat {
namespace {

/// The mean of a product over the element.
double inner(const Polynomial& a, const Polynomial& b) {
    double sum = 0.0;
    for (std::size_t i = 0; i < a.size(); ++i) {
        for (std::size_t j = i % 2; j < b.size(); j += 2) sum += a[i] * b[j] / as_double(i + j + 1);
    }
    return sum;
}

/// With respect to length along the element, which is half of x.
Polynomial derivative(const Polynomial& polynomial) {
    Polynomial slope{};
    for (std::size_t power = 1; power < polynomial.size(); ++power) {
        slope[power - 1] = 2.0 * as_double(power) * polynomial[power];
    }
    return slope;
}

/// (1 - x^2) x^k.
Polynomial plain_bubble(Eigen::Index k) {
    Polynomial bubble{};
    bubble[static_cast<std::size_t>(k)] = 1.0;
    bubble[static_cast<std::size_t>(k) + 2] = -1.0;
    return bubble;
}

Element make_element() {
    constexpr auto size = static_cast<Eigen::Index>(bubble_count);
    Eigen::MatrixXd mass(size, size);
    Eigen::MatrixXd stiffness(size, size);
    for (Eigen::Index i = 0; i < size; ++i) {
        for (Eigen::Index j = 0; j < size; ++j) {
            mass(i, j) = inner(plain_bubble(i), plain_bubble(j));
            stiffness(i, j) = inner(derivative(plain_bubble(i)), derivative(plain_bubble(j)));
        }
    }
    const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> modes(stiffness, mass);

    Element element{};
    for (std::size_t mode = 0; mode < bubble_count; ++mode) {
        const auto column = static_cast<Eigen::Index>(mode);
        Polynomial& bubble = element.bubbles[mode];
        for (Eigen::Index k = 0; k < size; ++k) {
            for (std::size_t power = 0; power < bubble.size(); ++power) {
                bubble[power] += modes.eigenvectors()(k, column) * plain_bubble(k)[power];
            }
        }
        element.stiffness[mode] = modes.eigenvalues()(column);
        element.with_start[mode] = inner(bubble, {0.5, -0.5});
        element.with_end[mode] = inner(bubble, {0.5, 0.5});
    }
    return element;
}

}  // namespace

const Element& reference_element() {
    static const Element element = make_element();
    return element;
}

}  // namespace lnet::heat
