#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "base/names.hpp"

namespace lnet {

enum class KernelShape { epanechnikov, quartic, triweight, triangular, uniform, cosine, gaussian };

/// A symmetric probability density on the line, given by its standard deviation.
class Kernel {
public:
    Kernel(KernelShape shape, double deviation)
        : shape_(shape), reach_(deviation * reach_in_deviations(shape)), scale_(1.0 / reach_) {}

    /// The half-width. A Gaussian is cut off where it is under 1e-9 of its peak.
    [[nodiscard]] double reach() const { return reach_; }

    /// For a distance of zero or more.
    [[nodiscard]] double at(double distance) const {
        const double u = distance * scale_;
        if (u > 1.0 + 1e-12) return 0.0;
        const double arch = std::max(0.0, 1.0 - u * u);
        switch (shape_) {
            case KernelShape::epanechnikov:
                return scale_ * 0.75 * arch;
            case KernelShape::quartic:
                return scale_ * (15.0 / 16.0) * arch * arch;
            case KernelShape::triweight:
                return scale_ * (35.0 / 32.0) * arch * arch * arch;
            case KernelShape::triangular:
                return scale_ * std::max(0.0, 1.0 - u);
            case KernelShape::uniform:
                return scale_ * 0.5;
            case KernelShape::cosine:
                return scale_ * std::numbers::pi / 4.0 *
                       std::max(std::cos(std::numbers::pi / 2.0 * u), 0.0);
            default:
                return scale_ * cut * 0.3989422804014327 * std::exp(-cut * cut / 2.0 * u * u);
        }
    }

    /// The integral from zero to a distance of zero or more.
    [[nodiscard]] double mass_to(double distance) const {
        const double u = distance < reach_ ? distance * scale_ : 1.0;
        const double v = u * u;
        switch (shape_) {
            case KernelShape::epanechnikov:
                return u * (0.75 - 0.25 * v);
            case KernelShape::quartic:
                return u * (15.0 + v * (3.0 * v - 10.0)) / 16.0;
            case KernelShape::triweight:
                return u * (35.0 + v * (v * (21.0 - 5.0 * v) - 35.0)) / 32.0;
            case KernelShape::triangular:
                return u - v / 2.0;
            case KernelShape::uniform:
                return u / 2.0;
            case KernelShape::cosine:
                return std::sin(std::numbers::pi / 2.0 * u) / 2.0;
            default:
                return std::erf(cut * u / std::numbers::sqrt2) / 2.0;
        }
    }

private:
    static constexpr double cut = 6.5;

    static double reach_in_deviations(KernelShape shape) {
        constexpr std::array squares{
            5.0,      7.0, 9.0,
            6.0,      3.0, 1.0 / (1.0 - 8.0 * std::numbers::inv_pi * std::numbers::inv_pi),
            cut * cut};
        return std::sqrt(squares[static_cast<std::size_t>(shape)]);
    }

    KernelShape shape_;
    double reach_;
    double scale_;
};

inline const Names<KernelShape> kernel_shapes{
    {"epanechnikov", KernelShape::epanechnikov}, {"quartic", KernelShape::quartic},
    {"triweight", KernelShape::triweight},       {"triangular", KernelShape::triangular},
    {"uniform", KernelShape::uniform},           {"cosine", KernelShape::cosine},
    {"gaussian", KernelShape::gaussian}};

}  // namespace lnet
