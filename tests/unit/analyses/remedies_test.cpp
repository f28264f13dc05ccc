#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <set>

#include "analyses/programme/eligibility.hpp"
#include "analyses/programme/site_columns.hpp"
#include "safety/places.hpp"
#include "support/checks.hpp"
#include "support/documents.hpp"
#include "support/networks.hpp"

namespace lnet::remedies {
namespace {

using Names = std::set<std::string>;
constexpr std::string_view full_header = "remedy,place,needs,accidents,cmf,se,price,life\n";

/// Each text is a file, but for "built-in".
std::vector<Remedy> from_texts(const std::vector<std::string>& texts,
                               std::string* warnings = nullptr) {
    struct Folder {
        std::filesystem::path path =
            std::filesystem::temp_directory_path() / fmt::format("lnet-remedies-{}", getpid());
        ~Folder() { std::filesystem::remove_all(path); }
    } const folder;
    std::filesystem::create_directories(folder.path);
    std::vector<std::string> paths = texts;
    for (std::size_t at = 0; at < texts.size(); ++at) {
        if (texts[at] == "built-in") continue;
        paths[at] = folder.path / fmt::format("{}.csv", at);
        std::ofstream(paths[at]) << texts[at];
    }
    return read_remedies(paths, [&](const std::string& warning) {
        if (warnings != nullptr) *warnings += warning;
    });
}

std::vector<Remedy> from_rows(const std::string& rows) {
    return from_texts({std::string(full_header) + rows});
}

const Remedy& named(const std::vector<Remedy>& list, const std::string& name) {
    const auto found = std::ranges::find(list, name, &Remedy::name);
    REQUIRE(found != list.end());
    return *found;
}

/// A grid of streets 100 m apart, and from one corner a road of 20 km with a crossroads halfway.
struct TownAndCountry {
    static constexpr std::size_t side = 15;
    static constexpr VertexId centre = side * side / 2, crossroads = side * side;

    TownAndCountry() {
        const Network grid = test::make_grid(side, 100.0);
        std::vector<Point> points;
        std::vector<Edge> edges;
        for (VertexId at = 0; at < grid.vertex_count(); ++at) points.push_back(grid.vertices()[at]);
        for (EdgeId edge = 0; edge < grid.edge_count(); ++edge) edges.push_back(grid.edge(edge));
        country_road = static_cast<EdgeId>(grid.edge_count());
        points.insert(points.end(), {{-1e4, 0.0}, {-2e4, 0.0}, {-1e4, 900.0}, {-1e4, -900.0}});
        edges.insert(edges.end(), {{0, crossroads, 1e4},
                                   {crossroads, crossroads + 1, 1e4},
                                   {crossroads, crossroads + 2, 900.0},
                                   {crossroads, crossroads + 3, 900.0}});
        document = test::make_document(
            Network(points, edges),
            std::vector<Location>{
                {country_road + 1, 0.0}, {country_road + 1, 1.0}, {0, 50.0}, {1, 50.0}});
        document.set_crs("EPSG:32631", "EPSG:32631");
        set_roads("class", "residential", "primary");
        options.road_class = "class";
    }

    void set_roads(const std::string& name, const std::string& town, const std::string& country) {
        std::vector<std::string> values(country_road, town);
        values.resize(country_road + 4, country);
        document.set_column("edges", name, Column::of_texts(values));
    }
    void set_events(const std::string& name, const std::vector<std::string>& values) {
        document.set_column("events", name, Column::of_texts(values));
    }

    [[nodiscard]] auto with_study(const auto& use) const {
        Context context;
        const safety::Study study(document, options, safety::Period(document, options, context),
                                  context.warner());
        return use(study, safety::Places(study).complexes());
    }
    [[nodiscard]] Eligibility judged(const std::vector<Remedy>& list) const {
        return with_study([&](const safety::Study& study, const Complexes& complexes) {
            return judge(list, study, complexes, [](const std::string&) {});
        });
    }
    [[nodiscard]] std::uint32_t unit_at(Location place) const {
        return with_study([&](const safety::Study& study, const Complexes&) {
            return study.units().unit_of(study.units().cell_at(place));
        });
    }
    [[nodiscard]] std::string value(const std::string& column, Location place) const {
        return with_study([&](const safety::Study& study, const Complexes& complexes) {
            return SiteColumns(study, complexes).column(column).as_text(unit_at(place));
        });
    }
    [[nodiscard]] Names built_in_at(Location place) const {
        const std::uint32_t unit = unit_at(place);
        Names names;
        for (const Eligible& one : judged(built_in_remedies()).judged) {
            if (one.at_unit[unit]) CHECK(names.insert(one.remedy.name).second);
        }
        return names;
    }

    [[nodiscard]] Location street() const {
        return {document.network().arcs(centre)[0].edge(), 50.0};
    }
    [[nodiscard]] Location lane() const { return {country_road + 1, 5000.0}; }
    [[nodiscard]] Location country_junction() const { return {country_road + 1, 0.0}; }

    Document document;
    safety::Options options;
    EdgeId country_road = 0;
};

}  // namespace

TEST_CASE("every built-in factor has an error and a source, and no remedy has a price") {
    Names names;
    for (const Remedy& remedy : read_remedies({}, {})) {
        names.insert(remedy.name);
        CHECK(std::isnan(remedy.price));
        CHECK(remedy.life >= 1.0);
        CHECK(!remedy.needs.empty());
        for (const Factor& factor : remedy.factors) {
            CHECK(factor.se > 0.0);
            CHECK(factor.source.find("Clearinghouse") != std::string::npos);
        }
    }
    CHECK(names.size() >= 20);
    const std::vector<Remedy> all = built_in_remedies();
    CHECK(!can_combine(named(all, "turning lanes"), named(all, "roundabout")));
    CHECK(!can_combine(named(all, "all-way stop"), named(all, "traffic signals")));
    CHECK(can_combine(named(all, "refuge island"), named(all, "junction lighting")));
}

TEST_CASE("a file of remedies stands alone, unless the built-in ones are named too") {
    const std::string prices = "Remedy;Price (EUR)\nRoundabout;1.200.000 €\nspeed humps;80.000\n";
    const std::vector<Remedy> alone = from_texts({prices});
    CHECK(alone.size() == 4);
    for (const Remedy& form : alone) CHECK(form.price == (form.is_for_junctions ? 1.2e6 : 8e4));
    CHECK(named(alone, "speed humps").factors[0].cmf == 0.6);
    CHECK(named(alone, "speed humps").life == 15.0);
    CHECK(from_texts({prices, "built-in"}).size() == built_in_remedies().size());

    const std::vector<Remedy> more =
        from_texts({"built-in", std::string(full_header) + "speed humps,section,,,0.9,0.1,,\n"});
    CHECK(more.size() == built_in_remedies().size());
    CHECK(named(more, "speed humps").factors[0].cmf == 0.9);
    CHECK(named(more, "speed humps").needs.empty());
}

TEST_CASE("the later rows of a remedy may leave its terms blank") {
    const std::vector<Remedy> list =
        from_texts({"remedy;place;needs;accidents;cmf;se;price;life\n"
                    "signals;Intersection;arms = 4;angle;0,230;0,02;£1,250;15\n"
                    ";;;rear_end;1,580;0,17;;\n"
                    "signals;;arms = 3;all;0,9;0,1;;\n"});
    REQUIRE(list.size() == 2);
    REQUIRE(list[0].factors.size() == 2);
    CHECK(list[0].factors[1].cmf == 1.58);
    CHECK(list[1].factors[0].accidents.empty());
    CHECK(list[1].price == 1250.0);
    CHECK(from_rows("a,junction,,,0.8,0.1,1234.567,10\n")[0].price == 1234.567);
}

TEST_CASE("a table of lnet-effect gives factors, but not its price") {
    std::string warnings;
    const std::string measured =
        "name,places,expected_after,cmf,lower,upper,price\nSpeed humps,9,40,0.7,0.504,0.896,9e5\n";
    const Remedy humps = from_texts({measured}, &warnings).at(0);
    CHECK(humps.factors[0].se == test::near(0.1, 1e-4));
    CHECK(!humps.is_for_junctions);
    CHECK(humps.needs.find("'local'") != std::string::npos);
    CHECK(std::isnan(humps.price));
    CHECK(warnings.ends_with("not read: price"));
    const Remedy priced = from_texts({measured, "remedy,price\nspeed humps,5k\n"}).at(0);
    CHECK(priced.price == 5000.0);
    CHECK(priced.factors[0].cmf == 0.7);
}

TEST_CASE("a wrong row of remedies is named") {
    for (const auto& [row, words] : std::vector<std::pair<std::string, const char*>>{
             {"b,junction,,,80,0,1,10", "line 3: cmf is"},
             {"b,junction,,,20%,0,1,10", "line 3: cmf is"},
             {"b,junction,,,0.8,-1,1,10", "line 3: se is"},
             {"b,junction,,,0.8,0,ask,10", "line 3: price is"},
             {"b,junction,,,0.8,0,1,0", "line 3: life is"},
             {"b,junction,,,0.8,0,1,", "needs a life"},
             {"b,bridge,,,0.8,0,1,10", "line 3: place is"},
             {"b,,,,0.8,0,1,10", "needs a place"},
             {"b,junction,,injury,dark,0.8,0,1,10", "line 3 has more cells"},
             {"a,junction,,,0.7,0,1,10", "already has a factor"},
             {"a,junction,,dark,0.7,0,2,10", "another price"},
             {"speed hump,,,,,,5,", "speed humps"}}) {
        const std::string rows = "a,junction,,,0.8,0,1,10\n" + row + "\n";
        const char* const expected = words;
        CHECK_REFUSED(from_rows(rows), DataError, expected);
    }
    const TownAndCountry place;
    CHECK_REFUSED(place.judged(from_rows("a,junction,arms =,,0.8,0,1,10\n")), DataError, "line 2");
}

TEST_CASE("sites are described from their lines and their roads' columns") {
    TownAndCountry place;
    CHECK(place.value("setting", place.street()) == "urban");
    CHECK(place.value("setting", place.lane()) == "rural");
    CHECK(std::stod(place.value("road_density", place.street())) == test::near(20.0, 0.25));
    CHECK(place.value("arms", place.country_junction()) == "4");
    CHECK(place.value("side_road", place.country_junction()) == "arterial");
    CHECK(place.value("signals", place.country_junction()).empty());

    place.set_events("TRAFFIC_CONTROL", {"Traffic signal", "TRAFFIC SIGNAL", "Stop sign", "None"});
    CHECK(place.value("signals", place.country_junction()) == "1");
    place.set_events("TRAFFIC_CONTROL", {"No signal", "Stop sign", "Traffic signal", "None"});
    CHECK(place.value("signals", place.country_junction()) == "0");

    place.set_roads("speed_limit", "25", "55");
    CHECK(std::stod(place.value("speed_limit", place.street())) == test::near(40.2336, 1e-9));
    place.set_roads("built_up", "no", "yes");
    CHECK(place.value("setting", place.lane()) == "urban");
    place.set_roads("class", "Local", "Principal Arterial - Interstate");
    CHECK(place.value("hierarchy", place.lane()) == "motorway");
    place.set_roads("class", "Local", "Principal Arterial - Non-Interstate");
    CHECK(place.value("hierarchy", place.lane()) == "arterial");
}

TEST_CASE("a road at the edge of a city's file is not rural") {
    const TownAndCountry place;
    CHECK(place.value("setting", {place.country_road, 1500.0}) == "fringe");
    CHECK(place.value("setting", {place.country_road, 8000.0}) == "rural");
}

TEST_CASE("built-in remedies are offered only where they suit") {
    TownAndCountry place;
    place.set_events("build_severity", {"fatal", "slight", "injury", "damage"});
    CHECK(place.built_in_at(place.street()) == Names{"speed humps", "traffic calming"});
    CHECK(place.built_in_at(place.lane()) ==
          Names{"centre-line rumble strips", "wider edge lines"});
    CHECK(place.built_in_at(place.country_junction()) == Names{"roundabout", "turning lanes"});

    const auto roundabout_factor = [&] {
        for (const Eligible& one : place.judged(built_in_remedies()).judged) {
            if (one.remedy.name == "roundabout" &&
                one.at_unit[place.unit_at(place.country_junction())])
                return one.effects.at(0).factor.cmf;
        }
        return 1.0;
    };
    CHECK(roundabout_factor() == 0.56);  // that for stop signs must wait for the control
    place.document.set_column("vertices", "signals",
                              std::vector(place.document.network().vertex_count(), 0.0));
    CHECK(roundabout_factor() == 0.18);
    place.set_roads("is_dual_carriageway", "non", "oui");
    CHECK(place.built_in_at(place.lane()).empty());
    place.set_roads("class", "trunk", "motorway");
    CHECK(place.built_in_at(place.country_junction()).empty());
    CHECK(place.built_in_at(place.street()) == Names{"mobile speed cameras"});
}

TEST_CASE("an accident takes the first factor that names it, and injury is any injury") {
    TownAndCountry place;
    const std::vector<Remedy> list = from_rows(
        "a,junction,,,0.9,0,,\na,,,\"injury,dark\",0.5,0,,\na,,,injury,0.7,0,,\n"
        "a,,,fallback,0.8,0,,\n");
    place.set_events("build_severity", {"fatal", "slight", "injury", "damage"});
    const std::vector<Effect> fallback = place.judged(list).judged.at(0).effects;
    REQUIRE(fallback.size() == 1);
    CHECK(fallback[0].factor.cmf == 0.8);
    CHECK(fallback[0].of_event == std::vector(4, true));

    place.set_events("build_light", {"dark", "day", "dark", "dark"});
    const std::vector<Effect> effects = place.judged(list).judged.at(0).effects;
    REQUIRE(effects.size() == 3);
    CHECK(effects[0].of_event == std::vector{true, false, true, false});
    CHECK(effects[1].of_event == std::vector{false, true, false, false});
    CHECK(effects[2].of_event == std::vector{false, false, false, true});
}

TEST_CASE("a remedy may name the codes that labels replaced") {
    TownAndCountry place;
    place.set_events("KIND", {"Angle", "Driver's side", "Driver's side", "9"});
    using Texts = std::vector<std::string>;
    const Record column = Record()
                              .set("codes", Texts{"4", "5", "6"})
                              .set("labels", Texts{"Angle", "Driver's side", "Driver's side"});
    place.document.set_summary("build", Record().set("labels", Record().set("KIND", column)));
    const auto chosen = [&](const std::string& condition) {
        const Eligibility result =
            place.judged(from_rows("a,junction,,\"" + condition + "\",0.5,0,,\n"));
        return result.judged.at(0).effects.at(0).of_event;
    };
    CHECK(chosen("kind = 4") == std::vector{true, false, false, false});
    CHECK(chosen("KIND IN (5, 6) OR KIND = 'Angle'") == std::vector{true, true, true, false});
    CHECK(chosen("KIND NOT IN (4, 9)") == std::vector{false, true, true, false});
    CHECK_REFUSED(chosen("KIND = 5"), DataError, "cannot be told apart");
}

TEST_CASE("a remedy is not judged without a column, even that of the accidents it raises") {
    TownAndCountry place;
    place.set_events("build_user", {"pedestrian", "", "", ""});
    const Eligibility result =
        place.judged(from_rows("a,junction,,pedestrian,0.5,0,,\na,,,rear_end,1.5,0,,\n"
                               "b,junction,signals = 1 AND (lanes IS NULL OR lanes < 3),,0.5,0,,\n"
                               "c,junction,signals = 1 AND arms = 9,dark,0.5,0,,\n"));
    REQUIRE(result.unjudged.size() == 2);
    CHECK(result.unjudged[0].why == "each accident's collision is not known");
    CHECK(result.unjudged[1].columns == std::vector<std::string>{"signals"});
    // No column would give it a site.
    CHECK(std::ranges::count(result.judged.at(0).at_unit, true) == 0);
}

}  // namespace lnet::remedies
