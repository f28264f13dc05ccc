#include "assemble/stray_roads.hpp"

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "ingest/positions.hpp"
#include "topology/strays.hpp"

namespace lnet {
namespace {

/// The longest straight roads on Earth are shorter.
constexpr double longest_straight = 300'000.0;

class StrayCheck {
public:
    StrayCheck(const RoadFeatures& features, const std::optional<gis::Crs>& crs)
        : features_(features),
          lines_(features.roads.lines),
          crs_(crs),
          ruler_(lines_.points(), !crs                   ? Ruler::Unit::unknown
                                  : crs->is_geographic() ? Ruler::Unit::degree
                                                         : Ruler::Unit::metre),
          reach_(main_reach(lines_.points(), ruler_)) {
        const auto is_far = [&](Point point) { return is_distant(point); };
        for (std::uint32_t line = 0; line < lines_.size() && reach_ < infinity; ++line) {
            const std::span<const Point> points = lines_[line];
            if (points.empty() || !std::all_of(points.begin(), points.end(), is_far)) continue;
            distant_lines_.push_back(line);
            for (const Point point : points) distant_box_.cover(point);
        }
    }

    [[nodiscard]] std::vector<Point> main_body() const {
        std::vector<Point> body;
        if (reach_ == infinity) return body;
        std::copy_if(lines_.points().begin(), lines_.points().end(), std::back_inserter(body),
                     [&](Point point) { return !is_distant(point); });
        return body;
    }

    /// Returns how many features were named.
    std::size_t report_stray_points(const Warn& warn) const {
        std::vector<Stray> strays = leaps();
        for (const Stray& leap : strays) {
            if (is_impossible(leap))
                throw DataError("{}; no road does that, so repair or remove it", describe(leap));
        }
        const std::vector<Stray> nearer = find_strays(lines_, ruler_);
        strays.insert(strays.end(), nearer.begin(), nearer.end());
        if (strays.empty()) return 0;
        std::set<std::uint32_t> others;
        for (const Stray& stray : strays) others.insert(features_.number_of_line(stray.line));
        others.erase(features_.number_of_line(strays[0].line));
        warn(fmt::format(
            "{}{}; it counts as road, so repair it if it is a wrong coordinate",
            describe(strays[0]),
            others.empty() ? "" : " (and there are such points in " + named(others) + ")"));
        return others.size() + 1;
    }

    /// Returns how many features were named.
    std::size_t report_distant_lines(const Warn& warn) const {
        if (distant_lines_.empty()) return 0;
        std::set<std::uint32_t> numbers;
        for (const std::uint32_t line : distant_lines_)
            numbers.insert(features_.number_of_line(line));
        const Point place = lines_[distant_lines_[0]][0];
        const double away = ground_distance(ruler_.middle(), place);
        if (!std::isfinite(away)) {
            throw DataError("feature {} is at {}, which is not possible in {}; repair or remove it",
                            features_.number_of_line(distant_lines_[0]), point_text(place),
                            crs_->label());
        }
        warn(fmt::format(
            "far from the other roads, and kept: {}, starting at {}, {} away; if that is a wrong "
            "coordinate, repair it or leave it out with --roads-where",
            named(numbers), point_text(place), length_words(away)));
        return numbers.size();
    }

private:
    [[nodiscard]] bool is_distant(Point point) const {
        return ruler_(ruler_.middle(), point) > reach_;
    }

    /// Segments out of the main body that lead to no other road, as a ferry's would.
    [[nodiscard]] std::vector<Stray> leaps() const {
        std::vector<Stray> found;
        if (reach_ == infinity || lines_.size() < 4) return found;
        const std::span<const Point> points = lines_.points();
        for (std::uint32_t line = 0; line < lines_.size(); ++line) {
            for (auto at = static_cast<std::uint32_t>(lines_.start(line)) + 1;
                 at < lines_.start(line + 1); ++at) {
                const bool is_out = is_distant(points[at]);
                if (is_out == is_distant(points[at - 1])) continue;
                const Stray leap{line, is_out ? at : at - 1, is_out ? at - 1 : at};
                if (!distant_box_.holds(points[leap.point])) found.push_back(leap);
            }
        }
        return found;
    }

    [[nodiscard]] double ground_distance(Point a, Point b) const {
        if (!crs_) return distance(a, b);
        Polylines line;
        line.add_line(std::array{a, b});
        return gis::ground_lengths(*crs_, line)[0];
    }

    [[nodiscard]] double jump(const Stray& stray) const {
        return ground_distance(lines_.points()[stray.neighbour], lines_.points()[stray.point]);
    }

    [[nodiscard]] bool is_impossible(const Stray& leap) const {
        const double rough = ruler_(lines_.points()[leap.neighbour], lines_.points()[leap.point]);
        return crs_ && rough > longest_straight && !(jump(leap) <= longest_straight);
    }

    [[nodiscard]] std::string length_words(double length) const {
        if (!crs_) return rounded_text(length) + " units";
        return length < 1000.0 ? rounded_text(length) + " m"
                               : rounded_text(length / 1000.0) + " km";
    }

    [[nodiscard]] std::string describe(const Stray& stray) const {
        const double length = jump(stray);
        return fmt::format("feature {} jumps {} to a point at {}",
                           features_.number_of_line(stray.line),
                           std::isfinite(length) ? length_words(length) : "off the Earth",
                           point_text(lines_.points()[stray.point]));
    }

    static std::string point_text(Point point) {
        return number_text(point.x) + "," + number_text(point.y);
    }

    static std::string named(const std::set<std::uint32_t>& numbers) {
        std::vector<std::string> shown;
        for (const std::uint32_t number : numbers) {
            if (shown.size() < 10) shown.push_back(std::to_string(number));
        }
        const std::size_t rest = numbers.size() - shown.size();
        return (numbers.size() == 1 ? "feature " : "features ") + join(shown, ", ") +
               (rest > 0 ? " and " + with_commas(rest) + " more" : "");
    }

    const RoadFeatures& features_;
    const Polylines& lines_;
    const std::optional<gis::Crs>& crs_;
    Ruler ruler_;
    double reach_;
    std::vector<std::uint32_t> distant_lines_;
    Box distant_box_;
};

}  // namespace

bool could_be_degrees_but_for_strays(std::span<const Point> points) {
    const auto possible =
        static_cast<std::size_t>(std::count_if(points.begin(), points.end(), could_be_degrees));
    if (possible == points.size()) return true;
    if (possible * 10 < points.size() * 9) return false;
    const Ruler ruler(points, Ruler::Unit::unknown);
    const double reach = main_reach(points, ruler);
    return reach < 20.0 && std::all_of(points.begin(), points.end(), [&](Point point) {
               return could_be_degrees(point) || ruler(ruler.middle(), point) > reach;
           });
}

std::vector<Point> check_for_strays(const RoadFeatures& features,
                                    const std::optional<gis::Crs>& crs, Record& summary,
                                    const Warn& warn) {
    const StrayCheck check(features, crs);
    summary.set("with_stray_points", check.report_stray_points(warn));
    summary.set("distant", check.report_distant_lines(warn));
    return check.main_body();
}

void check_projected(const RoadFeatures& features, const gis::Crs& source) {
    const Polylines& lines = features.roads.lines;
    for (std::size_t line = 0; line < lines.size(); ++line) {
        if (std::all_of(lines[line].begin(), lines[line].end(), is_finite)) continue;
        throw DataError(
            "feature {} has coordinates that are not possible in {}; repair it, or state the right "
            "CRS with --crs",
            features.number_of_line(line), source.label());
    }
}

}  // namespace lnet
