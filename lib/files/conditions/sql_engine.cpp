#include "conditions/sql_engine.hpp"

#include <sqlite3.h>

#include <utility>

#include "base/error.hpp"
#include "base/folding.hpp"
#include "base/text.hpp"

namespace lnet::sql {
namespace {

/// A table whose rows never end, so that one run of a statement serves for all of ours. A run for
/// each would build the index of every IN list again.
const sqlite3_module endless_table = [] {
    sqlite3_module table{};
    table.xConnect = [](sqlite3* database, void*, int, const char* const*, sqlite3_vtab** made,
                        char**) {
        *made = new sqlite3_vtab{};
        return sqlite3_declare_vtab(database, "CREATE TABLE endless(unused)");
    };
    table.xDisconnect = [](sqlite3_vtab* made) {
        delete made;
        return SQLITE_OK;
    };
    table.xOpen = [](sqlite3_vtab*, sqlite3_vtab_cursor** cursor) {
        *cursor = new sqlite3_vtab_cursor{};
        return SQLITE_OK;
    };
    table.xClose = [](sqlite3_vtab_cursor* cursor) {
        delete cursor;
        return SQLITE_OK;
    };
    table.xBestIndex = [](sqlite3_vtab*, sqlite3_index_info*) { return SQLITE_OK; };
    table.xFilter = [](sqlite3_vtab_cursor*, int, const char*, int, sqlite3_value**) {
        return SQLITE_OK;
    };
    table.xNext = [](sqlite3_vtab_cursor*) { return SQLITE_OK; };
    table.xEof = [](sqlite3_vtab_cursor*) { return 0; };
    return table;
}();

int compare_levels(void* /*unused*/, int size, const void* text, int other_size,
                   const void* other) {
    const auto key = [](const void* start, int bytes) {
        return level_key({static_cast<const char*>(start), static_cast<std::size_t>(bytes)});
    };
    return key(text, size).compare(key(other, other_size));
}

/// The arguments are the pattern, the text and perhaps the escape character.
void like_in_any_case(sqlite3_context* context, int count, sqlite3_value** arguments) {
    std::vector<std::string> texts;
    for (int at = 0; at < count; ++at) {
        const auto* const text = reinterpret_cast<const char*>(sqlite3_value_text(arguments[at]));
        if (text == nullptr) return;
        // Between brackets, padding is kept.
        texts.push_back(level_key("(" + std::string(text) + ")"));
    }
    if (count == 3 && texts[2].size() != 3)
        return sqlite3_result_error(context, "ESCAPE takes one ASCII character", -1);
    const unsigned escape = count == 3 ? static_cast<unsigned char>(texts[2][1]) : 0U;
    sqlite3_result_int(context, sqlite3_strlike(texts[0].c_str(), texts[1].c_str(), escape) == 0);
}

/// SQLite takes a null pointer for a null, and not for an empty text.
const char* start_of(std::string_view text) { return text.empty() ? "" : text.data(); }

}  // namespace

Engine::Engine() {
    sqlite3* database = nullptr;
    const int opened = sqlite3_open_v2(":memory:", &database,
                                       SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
    database_.reset(database, sqlite3_close_v2);
    check(opened == SQLITE_OK);
    const auto read = [](sqlite3_context* context, int, sqlite3_value** arguments) {
        Engine& engine = *static_cast<Engine*>(sqlite3_user_data(context));
        try {
            const Value value =
                engine.variables_[static_cast<std::size_t>(sqlite3_value_int(arguments[0]))]();
            if (const auto* number = std::get_if<double>(&value))
                sqlite3_result_double(context, *number);
            if (const auto* text = std::get_if<std::string_view>(&value))
                sqlite3_result_text(context, start_of(*text), static_cast<int>(text->size()),
                                    SQLITE_STATIC);
        } catch (...) {
            engine.thrown_ = std::current_exception();
            sqlite3_result_error(context, "", 0);
        }
    };
    for (const int status :
         {sqlite3_create_module(database, "endless", &endless_table, nullptr),
          sqlite3_create_function(database, "variable", 1, SQLITE_UTF8, this, read, nullptr,
                                  nullptr),
          sqlite3_create_function(database, "regexp", -1, SQLITE_UTF8, nullptr, like_in_any_case,
                                  nullptr, nullptr),
          sqlite3_create_collation(database, "level", SQLITE_UTF8, nullptr, compare_levels),
          sqlite3_exec(database, "PRAGMA case_sensitive_like = ON", nullptr, nullptr, nullptr)})
        check(status == SQLITE_OK);
}

std::string Engine::constant(Value value) {
    constants_.push_back(value);
    return fmt::format("?{}", constants_.size());
}

std::string Engine::variable(std::function<Value()> read) {
    variables_.push_back(std::move(read));
    return fmt::format("variable({})", variables_.size() - 1);
}

bool Engine::is_valid(const std::string& expression) { return prepare(expression) != nullptr; }

std::function<Value()> Engine::compile(const std::string& expression) {
    const std::shared_ptr<sqlite3_stmt> statement = prepare(expression);
    check(statement != nullptr);
    for (int at = 1; at <= sqlite3_bind_parameter_count(statement.get()); ++at) {
        const Value& value = constants_[static_cast<std::size_t>(at - 1)];
        if (const auto* number = std::get_if<double>(&value))
            sqlite3_bind_double(statement.get(), at, *number);
        if (const auto* text = std::get_if<std::string_view>(&value))
            sqlite3_bind_text(statement.get(), at, start_of(*text), static_cast<int>(text->size()),
                              SQLITE_STATIC);
    }
    return [this, statement]() -> Value {
        check(sqlite3_step(statement.get()) == SQLITE_ROW);
        if (sqlite3_column_type(statement.get(), 0) == SQLITE_NULL) return {};
        return sqlite3_column_double(statement.get(), 0);
    };
}

std::shared_ptr<sqlite3_stmt> Engine::prepare(const std::string& expression) {
    sqlite3_stmt* statement = nullptr;
    sqlite3_prepare_v2(database_.get(), ("SELECT (" + expression + ") FROM endless").c_str(), -1,
                       &statement, nullptr);
    return {statement, sqlite3_finalize};
}

void Engine::check(bool is_done) const {
    if (thrown_) std::rethrow_exception(thrown_);
    if (!is_done) throw DataError("it cannot be computed: {}", sqlite3_errmsg(database_.get()));
}

}  // namespace lnet::sql
