#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace lnet::sql {

/// Null, a number, or text that outlives the engine.
using Value = std::variant<std::monostate, double, std::string_view>;

/// SQLite, computing expressions whose operands stay where they are. LIKE minds case, REGEXP stands
/// for ILIKE, and the collation `level` compares texts whatever their case and padding.
class Engine {
public:
    Engine();
    Engine(const Engine&) = delete;
    Engine& operator=(const Engine&) = delete;

    /// The SQL that stands for a value. No text of the user's goes into a statement.
    [[nodiscard]] std::string constant(Value value);
    /// The same, for a value that is read anew each time.
    [[nodiscard]] std::string variable(std::function<Value()> read);

    [[nodiscard]] bool is_valid(const std::string& expression);
    /// Each call of the result computes the expression, and gives a number or null.
    /// Throws DataError, and passes on what a variable throws.
    [[nodiscard]] std::function<Value()> compile(const std::string& expression);

private:
    [[nodiscard]] std::shared_ptr<sqlite3_stmt> prepare(const std::string& expression);
    void check(bool is_done) const;

    std::vector<Value> constants_;
    std::vector<std::function<Value()>> variables_;
    std::exception_ptr thrown_;
    std::shared_ptr<sqlite3> database_;
};

}  // namespace lnet::sql
