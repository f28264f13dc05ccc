#include "conditions/sql_filter.hpp"

#include <array>
#include <optional>
#include <random>

#include "base/text.hpp"
#include "support/checks.hpp"

using namespace lnet;

namespace {

/// The rows that pass, as digits.
std::string passing(const std::string& condition) {
    Table events;
    const auto add = [&](const std::string& name, const std::string& cells) {
        Column column(Column::Kind::text);
        for (const std::string& cell : split(cells, ';'))
            cell.empty() ? column.push_null() : column.push_text(cell);
        events.set(name, std::move(column));
    };
    add("time", "2020-12-31T23:59:00;2021-06-30T08:15:00;2021-07-01;");
    add("Date", "31/12/2020;30/06/2021;1/7/2021;");
    add("Time", "23:59;8:15;;");
    add("mode", "Vélo;VÉLO ;Velo;");
    add("hurt", "1;02;10;");
    add("order", "0.1;2.5;unknown;30");
    add("O'Brien \"Rd\"", "it's;50%;5_;b");
    const std::vector<bool> passes =
        events_where(events, condition, "--focus", [](const std::string&) {});
    std::string rows;
    for (std::size_t row = 0; row < passes.size(); ++row)
        rows += passes[row] ? std::to_string(row) : "";
    return rows;
}

}  // namespace

TEST_CASE("a condition compares dates as dates, and takes their days whole") {
    for (const std::string column : {"time", "Date"}) {
        CAPTURE(column);
        CHECK(passing(column + " BETWEEN '2021/01/01' AND '30 June 2021'") == "1");
        CHECK(passing(column + " <= '2021-06-30'") == "01");
        CHECK(passing(column + " > '2021-06'") == "2");
        CHECK(passing(column + " >= 2021") == "12");
        CHECK(passing("'2021' > " + column) == "0");
        CHECK(passing(column + " NOT IN ('2020', '2021-07-01')") == "1");
        CHECK(passing(column + " = CAST('2021-06-30' AS date)") == "1");
        CHECK_REFUSED(passing(column + " > 'June'"), DataError, "--focus");
    }
    CHECK(passing("Date >= '01/07/2021'") == "2");
    CHECK_REFUSED(passing("time >= '01/07/2021'"), DataError, "YYYY-MM-DD");
    CHECK(passing("time = Date") == "012");
    CHECK(passing("time LIKE '2021-06%'") == "1");
    CHECK(passing("Time >= '18:00'") == "0");
    CHECK_REFUSED(passing("Time >= '2021-01-01'"), DataError, "times of day");
}

TEST_CASE("a null satisfies neither a comparison nor its negation") {
    CHECK(passing("hurt NOT IN (1, 2)") == "2");
    CHECK(passing("NOT (hurt > 1 AND mode LIKE 'V%')") == "0");
    CHECK(passing("NOT (hurt < 2) OR hurt IS NULL") == "123");
    CHECK(passing("hurt IS NOT NULL AND hurt * 2 NOT BETWEEN 3 AND 5") == "02");
    CHECK(passing("hurt > 1 AND hurt LIKE '0%'") == "1");
}

TEST_CASE("texts are equal whatever their case and padding, but not their accents") {
    CHECK(passing("mode = 'vélo'") == "01");
    CHECK(passing("MODE NOT IN (' vélo', 'car')") == "2");
    CHECK_REFUSED(passing("kind = 'vélo'"), DataError, "mode");
    CHECK_REFUSED(passing("mode ="), DataError, "--focus");
}

TEST_CASE("numbers are real numbers, however they are written") {
    CHECK(passing("hurt / 4 >= 0.5") == "12");
    CHECK(passing("hurt >= 3 / 2") == "12");
    CHECK(passing("LENGTH(hurt) / CAST(hurt AS integer) BETWEEN 0.1 AND 0.3") == "2");
    CHECK(passing("hurt BETWEEN 1.5 AND 10") == "12");
    CHECK(passing("order IN (0.1, 3e+1)") == "03");
    CHECK(passing("order > '10'") == "3");
    CHECK(passing("order = 'Unknown'") == "2");
    CHECK(passing("(hurt + 2) * 2 = 8 OR (hurt % 3 = 1 AND (hurt) > -1)") == "012");
    CHECK(passing("hurt / 0 IS NULL") == "0123");
    CHECK(passing("CAST(SUBSTR(time, 1, 4) AS integer) = 2021 AND CONCAT(hurt, 'x') = '02X'") ==
          "1");
}

TEST_CASE("patterns take accented letters whole, and only ILIKE passes over case") {
    CHECK(passing("mode LIKE 'V_lo'") == "02");
    CHECK(passing("mode LIKE 'vé%'").empty());
    CHECK(passing("mode ILIKE 'vé%'") == "01");
    CHECK(passing("mode NOT ILIKE '%O '") == "02");
    CHECK(passing(R"("O'Brien ""Rd""" ILIKE '5%!%' ESCAPE '!')") == "1");
    CHECK(passing(R"("O'Brien ""Rd""" = 'it''s')") == "0");
}

TEST_CASE("a condition is read to its end, or refused") {
    CHECK(passing("hurt ≥ 2") == "12");
    CHECK(passing("hurt\u00A0>\u202F1\u00A0AND “mode” ≠ ‘vélo’") == "2");
    for (const char* const condition : {"hurt ⩾ 2",
                                        "hurt > 1 ∧ hurt < 5",
                                        "hurt > 1,5",
                                        "hurt > '1,5'",
                                        "1 < hurt < 5",
                                        "hurt = 1 OR 2",
                                        "hurt = 1 2",
                                        "mode",
                                        "mode > 5",
                                        "mode = \"Velo\"",
                                        "mode = Velo",
                                        "mode = 'Velo",
                                        "(hurt > 1",
                                        "hurt > 1) OR (1 = 1",
                                        "hurt > 1; SELECT 1",
                                        "hurt > 1 AND",
                                        "hurt > 1 -- note",
                                        "hurt IN (SELECT 1)",
                                        "random() > 0",
                                        "()",
                                        "NOT",
                                        "order % 2 = 0",
                                        "SUBSTR(time, 1, 4) = 2021",
                                        "time > 2021-06-30",
                                        "time = '2021' '2022'",
                                        "CAST() = 1"}) {
        CAPTURE(std::string(condition));
        CHECK_REFUSED(passing(condition), DataError, "--focus");
    }
}

namespace {

/// No, unknown and yes are 0, 1 and 2, so that AND is the least and OR the greatest.
using Truth = int;
constexpr std::size_t accidents = 12, most_people = 3;

/// A condition, and its truth for each accident and each of its people.
struct Claim {
    std::string sql;
    std::vector<Truth> truths;
    bool is_or = false;
};

/// Random accidents and people, and a plain evaluator of random conditions on them.
class RandomCase {
public:
    explicit RandomCase(unsigned seed) : random_(seed) {
        Column speeds(Column::Kind::text), days(Column::Kind::text), roles(Column::Kind::text);
        Column ages;
        const auto push = [](Column& column, std::optional<int> value, const std::string& text) {
            value ? column.push_text(text) : column.push_null();
        };
        for (std::size_t row = 0; row < accidents; ++row) {
            const std::optional<int> speed = draw_cell(), day = draw_cell();
            push(speeds, speed, fmt::format("{}", speed.value_or(0) * 2.5));
            push(days, day, fmt::format("2024-03-1{}T23:59:00", day.value_or(0)));
            const auto count = static_cast<std::size_t>(draw(most_people + 1));
            people.ranges.push_back({ages.size(), count});
            for (std::size_t person = 0; person < most_people; ++person) {
                if (person < count) {
                    const std::optional<int> age = draw_cell(), role = draw_cell();
                    ages.push_number(age ? *age * 2.5 : missing);
                    push(roles, role, fmt::format("RÔLE;{}", role.value_or(0)));
                    cells_.push_back({speed, age, day, role});
                } else {
                    cells_.push_back(person > 0 ? cells_.back() : Cells{speed, {}, day, {}});
                }
            }
        }
        Table details;
        details.set("age", ages);
        details.set("role", roles);
        people.table = std::make_shared<Table>(details);
        events.set("speed", speeds);
        events.set("time", days);
        for (const char* const name : {"age", "role"})
            events.set(name, Column::of_nulls(accidents));
    }

    Claim condition() {
        Claim claim = comparison();
        for (int steps = draw(5); steps > 0; --steps) {
            const int kind = draw(4);
            claim = kind < 2 ? joined(claim,
                                      draw(2) == 0 ? comparison()
                                                   : joined(comparison(), comparison(), true),
                                      kind == 0)
                             : for_anyone(claim, kind == 2);
        }
        return claim;
    }

    static Claim for_anyone(Claim claim, bool is_negated) {
        for (auto first = claim.truths.begin(); first != claim.truths.end(); first += most_people) {
            const Truth any = *std::max_element(first, first + most_people);
            std::fill_n(first, most_people, is_negated ? 2 - any : any);
        }
        return {(is_negated ? "NOT (" : "ANY(") + claim.sql + ")", claim.truths};
    }

    Table events;
    DetailRows people;

private:
    using Cells = std::array<std::optional<int>, 4>;

    int draw(std::size_t choices) { return static_cast<int>(random_() % choices); }
    std::optional<int> draw_cell() { return draw(6) == 0 ? std::nullopt : std::optional(draw(5)); }

    Claim comparison() {
        const auto column = static_cast<std::size_t>(draw(4));
        const bool is_halved = column < 2 && draw(2) == 0;
        const auto spelt = [&](int value) {
            if (column == 2) return fmt::format("'1{} March 2024'", value);
            if (column == 3) return fmt::format("' rôle;{}'", value);
            return fmt::format("{}", value * (is_halved ? 1.25 : 2.5));
        };
        const std::string name = std::array{"speed", "\"AGE\"", "time", "role"}[column] +
                                 std::string(is_halved ? " / 2" : "");
        const int a = draw(5), b = draw(5);
        const auto kind = static_cast<std::size_t>(draw(8));
        const std::array sql{
            spelt(a) + " = " + name,
            name + " <> " + spelt(a),
            name + " < " + spelt(a),
            spelt(a) + " ≤ " + name,
            name + " BETWEEN " + spelt(a) + " AND " + spelt(b),
            name + " NOT BETWEEN " + spelt(a) + " AND " + spelt(b),
            name + " NOT IN (" + spelt(a) + ", " + spelt(b) + ", " + spelt(a) + ")",
            name + " IS NULL"};
        Claim claim{sql[kind], {}};
        for (const Cells& cells : cells_) {
            const int x = cells[column].value_or(-1);
            const std::array holds{
                x == a,         x != a,           x < a, a <= x, a <= x && x <= b,
                x < a || b < x, x != a && x != b, x < 0};
            claim.truths.push_back(x < 0 && kind != 7 ? 1 : holds[kind] ? 2 : 0);
        }
        return claim;
    }

    static Claim joined(Claim left, const Claim& right, bool is_or) {
        const auto enclosed = [&](const Claim& part) {
            return part.is_or && !is_or ? "(" + part.sql + ")" : part.sql;
        };
        for (std::size_t at = 0; at < left.truths.size(); ++at)
            left.truths[at] = is_or ? std::max(left.truths[at], right.truths[at])
                                    : std::min(left.truths[at], right.truths[at]);
        return {enclosed(left) + (is_or ? " or " : " AND ") + enclosed(right), left.truths, is_or};
    }

    std::mt19937 random_;
    std::vector<Cells> cells_;  // for each accident and person: speed, age, day and role
};

}  // namespace

TEST_CASE("random conditions on accidents and their people agree with a plain evaluator") {
    for (unsigned seed = 1; seed <= 400; ++seed) {
        RandomCase example(seed);
        const Claim claim = example.condition();
        const std::vector<Truth> truths = RandomCase::for_anyone(claim, false).truths;
        std::vector<bool> expected(accidents);
        for (std::size_t row = 0; row < accidents; ++row)
            expected[row] = truths[row * most_people] == 2;
        CAPTURE(seed);
        CAPTURE(claim.sql);
        CHECK(events_where(example.events, claim.sql, "--focus", [](const std::string&) {},
                           {example.people}) == expected);
    }
}
