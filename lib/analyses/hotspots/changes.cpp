#include "analyses/hotspots/changes.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "columns/times.hpp"
#include "document/network_tables.hpp"
#include "network/segment_index.hpp"
#include "streets/site_names.hpp"

namespace lnet::hotspots {
namespace {

/// An earlier run, laid over today's roads by coordinates, for its file may have had another order.
struct Earlier {
    std::vector<RankedSite> sites;
    std::vector<double> counts;  ///< by cell
    std::optional<Moment> last;
};

Earlier read_earlier(const Document& document, const Layout& layout, const Document& earlier,
                     const std::string& path, const Findings& findings) {
    const std::string name = findings.result.name();
    if (earlier.tool_of(name) != "hotspots")
        throw DataError("{}: it has no result {}; --previous takes a document from lnet-hotspots",
                        path, in_quotes(name));
    const Record summary = earlier.summary(name);
    if (earlier.crs() != document.crs())
        throw DataError(
            "{}: its working CRS is not this document's; build both from the same roads", path);
    for (const char* key : {"junction_radius", "window"}) {
        if (!(std::abs(summary.number(key) / findings.result.summary.number(key) - 1.0) < 1e-6))
            throw DataError("{}: its {} was {}, so its sites cannot be compared with these", path,
                            key, summary.number(key));
    }
    const Shapes& shapes = document.shapes();
    const SegmentIndex index(shapes.lines());
    const auto cell_at = [&](Point point) {
        const std::optional<Foot> foot = index.nearest(point, summary.number("junction_radius"));
        if (!foot) return no_id;
        return layout.cell_at({foot->segment.line,
                               std::lerp(shapes.offset_of(foot->segment.point),
                                         shapes.offset_of(foot->segment.point + 1), foot->share)});
    };
    Earlier found{{}, std::vector(layout.size(), 0.0), parse_moment(summary.text("until"))};
    const Table& table = earlier.table(name);
    for (std::size_t row = 0; row < table.rows(); ++row)
        found.sites.push_back({{no_id, 0},
                               table["id"].as_text(row),
                               table["name"].as_text(row),
                               {earlier.numbers(name, "x")[row], earlier.numbers(name, "y")[row]},
                               earlier.numbers(name, "p_adjusted")[row]});
    for (std::size_t row = 0; row < table.rows(); ++row)
        found.sites[row].is_watched = earlier.numbers(name, "on_watch")[row] == 1.0;
    // A site is known by the cells of its events.
    const std::vector<double>& ranks =
        earlier.numbers("events", findings.result.prefix() + "_rank");
    for (std::size_t event = 0; event < ranks.size(); ++event) {
        const std::uint32_t cell = ranks[event] >= 1.0
                                       ? cell_at(earlier.shapes().point_at(earlier.events()[event]))
                                       : no_id;
        if (cell == no_id) continue;
        ++found.counts[cell];
        if (ranks[event] > as_double(found.sites.size())) continue;
        Run& run = found.sites[static_cast<std::size_t>(ranks[event]) - 1].cells;
        if (run.first == no_id || (!layout.is_junction(cell) && !layout.is_junction(run.first) &&
                                   &layout.link_of(cell) == &layout.link_of(run.first)))
            run = {std::min(run.first, cell), std::max(run.end, cell + 1)};
    }
    return found;
}

/// The rows of the table of changes.
struct Changes {
    const SplitTest& test;
    std::span<const double> before, since;
    bool is_tested;
    std::vector<std::string> id = {}, name = {}, change = {};
    std::vector<double> x = {}, y = {}, old_count = {}, new_count = {}, expected = {},
                        p_values = {};

    void add(const RankedSite& site) {
        const bool has_test = is_tested && site.cells.first != no_id;
        id.push_back(site.id);
        name.push_back(site.name);
        change.push_back(site.change);
        x.push_back(site.centre.x);
        y.push_back(site.centre.y);
        old_count.push_back(sum_over(before, site.cells));
        new_count.push_back(has_test ? sum_over(since, site.cells) : missing);
        expected.push_back(has_test ? test.expected_first(site.cells) : missing);
        p_values.push_back(has_test ? test.p_adjusted(site.cells) : missing);
    }

    [[nodiscard]] Table table() const {
        Table made;
        made.set("id", Column::of_texts(id));
        made.set("name", Column::of_texts(name));
        made.set("change", Column::of_texts(change));
        made.set("x", x);
        made.set("y", y);
        made.set("before", old_count);
        made.set("since", new_count);
        made.set("expected_since", expected);
        made.set("p_adjusted", p_values);
        return made;
    }
};

}  // namespace

void compare_runs(Context& context, const Document& document, const Options& request,
                  const Layout& layout, std::span<const Run> windows, const Period& period,
                  std::vector<RankedSite>& sites, Findings& findings) {
    Earlier earlier = read_earlier(document, layout, context.read_document(request.previous),
                                   request.previous, findings);
    std::vector<double> since(layout.size(), 0.0);
    for (const std::uint32_t event : period.events) {
        if (earlier.last && period.days[event] > earlier.last->day)
            ++since[layout.cell_at(document.events()[event])];
    }
    const bool is_tested = accurate_sum(since) > 0.0;
    if (!is_tested)
        context.warn(
            "no event is dated after the earlier run, so no site can be called rising or falling");
    const SplitTest test(layout, windows, since, earlier.counts, true);
    Changes changes{test, earlier.counts, since, is_tested};

    std::vector<std::uint32_t> owner(layout.size(), no_id);
    for (std::uint32_t old = 0; old < earlier.sites.size(); ++old) {
        for (std::uint32_t cell = earlier.sites[old].cells.first;
             cell < earlier.sites[old].cells.end; ++cell)
            owner[cell] = old;
    }
    std::vector<bool> is_inherited(earlier.sites.size(), false),
        is_still_hot(earlier.sites.size(), false);
    UniqueIds ids;
    for (const RankedSite& old : earlier.sites) static_cast<void>(ids.claim(old.id));
    for (RankedSite& site : sites) {
        std::uint32_t heir_of = no_id;
        bool was_hot = false;
        for (std::uint32_t cell = site.cells.first; cell < site.cells.end; ++cell) {
            if (owner[cell] == no_id) continue;
            if (!is_inherited[owner[cell]]) heir_of = std::min(heir_of, owner[cell]);
            was_hot = was_hot || earlier.sites[owner[cell]].is_watched;
            site.is_watched = site.is_watched || (was_hot && site.stands_out);
            if (site.is_watched) is_still_hot[owner[cell]] = true;
        }
        if (heir_of != no_id) {
            is_inherited[heir_of] = true;
            site.id = earlier.sites[heir_of].id;
        } else {
            site.id = ids.claim(site.id);
        }
        site.change = site.p_adjusted <= request.alpha && !was_hot                    ? "new"
                      : test.p_adjusted(site.cells) > request.alpha                   ? "steady"
                      : sum_over(since, site.cells) > test.expected_first(site.cells) ? "rising"
                                                                                      : "falling";
        if (site.change != "steady") changes.add(site);
    }
    for (std::size_t old = 0; old < earlier.sites.size(); ++old) {
        earlier.sites[old].change = "gone";
        if (earlier.sites[old].is_watched && !is_still_hot[old]) changes.add(earlier.sites[old]);
    }
    findings.result.add_table("changes", changes.table());
    for (const char* sort : {"new", "gone", "rising", "falling"})
        findings.result.summary.set(sort, static_cast<std::size_t>(std::count(
                                              changes.change.begin(), changes.change.end(), sort)));
    std::vector<std::string> words;
    for (std::size_t row = 0; row < std::min<std::size_t>(10, changes.id.size()); ++row)
        words.push_back(changes.name[row] + " is " + changes.change[row]);
    findings.report.push_back(words.empty()
                                  ? "Nothing has changed beyond chance since the earlier run."
                                  : "Since the earlier run: " + join(words, "; ") + ".");
}

}  // namespace lnet::hotspots
