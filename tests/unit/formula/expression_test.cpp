#include "formula/expression.hpp"

#include "base/error.hpp"
#include "support/checks.hpp"

using namespace lnet;

namespace {

double value_of(const std::string& text) {
    return evaluate(parse_expression(text), 1,
                    [](const std::string& name) {
                        if (name == "road class") return Column::of_texts({"local"});
                        return Column(std::vector{name == "x" ? 3.0 : missing});
                    })
        .numbers()[0];
}

}  // namespace

TEST_CASE("arithmetic binds as in R") {
    CHECK(value_of("1 + 2 * x") == 7.0);
    CHECK(value_of("-x^2") == -9.0);
    CHECK(value_of("2^x^2") == 512.0);
    CHECK(value_of("2^-1 * 4") == 2.0);
    CHECK(value_of("12 / x / 2 - 1 - 1") == 0.0);
    CHECK(value_of("exp(log(1e0)) + pmax(x, .5) ") == 4.0);
    CHECK(value_of("x >= 3 & `road class` == 'local' | x < 0") == 1.0);
    CHECK(std::isnan(value_of("gap > 0")));
}

TEST_CASE("a faulty formula is refused with its place") {
    CHECK_REFUSED(value_of("x + * 2"), UsageError, "at '* 2'");
    CHECK_REFUSED(value_of("(x"), UsageError, "closing bracket");
    CHECK_REFUSED(value_of("x y"), UsageError, "an operator");
    CHECK_REFUSED(value_of("tan(x)"), UsageError, "the functions are");
    CHECK_REFUSED(value_of("`road class` + 1"), DataError, "is text");
    CHECK_REFUSED(value_of(std::string(5000, '(')), UsageError, "levels");
}
