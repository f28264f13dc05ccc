#include "gis/sql_filter.hpp"

#include <ogr_feature.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <memory>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "gis/session.hpp"

namespace lnet::gis {
namespace {

/// A column that the condition mentions.
struct Operand {
    std::string name;
    const Column* cells;
    std::vector<double> numbers;
    std::size_t unreadable = 0;  ///< cells that are neither numbers nor null
    bool can_be_numeric = false;
    bool as_numbers = false;
};

std::vector<Operand> operands_of(const Table& table, const std::string& condition,
                                 NumberStyle style) {
    const std::string lower = to_lower(condition);
    std::vector<Operand> operands;
    for (const Table::Entry& entry : table.entries()) {
        if (entry.name.empty() || !contains(lower, to_lower(entry.name))) continue;
        Operand operand{entry.name, &entry.column, read_numbers(entry.column, style)};
        std::size_t readable = 0;
        bool is_exact = true;
        for (std::size_t row = 0; row < operand.numbers.size(); ++row) {
            if (std::isfinite(operand.numbers[row])) {
                ++readable;
                is_exact = is_exact &&
                           (entry.column.is_numeric() || std::abs(operand.numbers[row]) < 1e15);
            } else if (!is_null_word(entry.column.as_text(row))) {
                ++operand.unreadable;
            }
        }
        operand.can_be_numeric = is_exact && (readable > 0 || operand.unreadable == 0);
        operand.as_numbers = operand.can_be_numeric && operand.unreadable == 0;
        operands.push_back(std::move(operand));
    }
    return operands;
}

bool is_whole(const std::vector<double>& numbers) {
    return std::all_of(numbers.begin(), numbers.end(), [](double n) {
        return std::isnan(n) || (n == std::floor(n) && std::abs(n) < 1e15);
    });
}

class Query {
public:
    Query(const std::vector<Operand>& operands, const std::string& condition)
        : operands_(operands),
          definition_(new OGRFeatureDefn(), [](OGRFeatureDefn* d) { d->Release(); }) {
        definition_->Reference();
        for (const Operand& operand : operands) {
            const OGRFieldType numeric = is_whole(operand.numbers) ? OFTInteger64 : OFTReal;
            OGRFieldDefn field(operand.name.c_str(), operand.as_numbers ? numeric : OFTString);
            definition_->AddFieldDefn(&field);
        }
        const ErrorTrap trap;
        if (query_.Compile(definition_.get(), condition.c_str()) != OGRERR_NONE) {
            failure_ = trap.failure().empty() ? "it is not a condition" : trap.failure();
        }
    }

    [[nodiscard]] const std::string& failure() const { return failure_; }

    std::vector<bool> evaluate(std::size_t rows) {
        OGRFeature feature(definition_.get());
        std::vector<bool> passes(rows);
        for (std::size_t row = 0; row < rows; ++row) {
            int field = 0;
            for (const Operand& operand : operands_) {
                if (operand.as_numbers ? std::isnan(operand.numbers[row])
                                       : operand.cells->is_null(row)) {
                    feature.SetFieldNull(field++);
                } else if (operand.as_numbers) {
                    feature.SetField(field++, operand.numbers[row]);
                } else {
                    feature.SetField(field++, operand.cells->as_text(row).c_str());
                }
            }
            passes[row] = query_.Evaluate(&feature) != 0;
        }
        return passes;
    }

private:
    const std::vector<Operand>& operands_;
    std::unique_ptr<OGRFeatureDefn, void (*)(OGRFeatureDefn*)> definition_;
    OGRFeatureQuery query_;
    std::string failure_;
};

}  // namespace

std::vector<bool> rows_where(const Table& table, std::size_t rows, const std::string& condition,
                             NumberStyle style, const std::string& flag, const Warn& warn) {
    std::vector<Operand> operands = operands_of(table, condition, style);
    std::vector<Operand*> flexible;
    for (Operand& operand : operands) {
        if (operand.can_be_numeric && flexible.size() < 10) flexible.push_back(&operand);
    }
    std::string first_failure;
    // A Gray code: each attempt changes the reading of one column.
    for (unsigned attempt = 0; attempt < 1U << flexible.size(); ++attempt) {
        if (attempt > 0) {
            bool& reading =
                flexible[static_cast<std::size_t>(std::countr_zero(attempt))]->as_numbers;
            reading = !reading;
        }
        Query query(operands, condition);
        if (attempt == 0) first_failure = query.failure();
        if (!query.failure().empty()) continue;
        for (const Operand& operand : operands) {
            if (!operand.as_numbers || operand.unreadable == 0) continue;
            warn(fmt::format("{}: {} in {} not a number, and taken as null", flag,
                             count_of(operand.unreadable, "value"),
                             in_quotes(operand.name) + (operand.unreadable == 1 ? " is" : " are")));
        }
        return query.evaluate(rows);
    }
    throw DataError(
        "{}: {}\nText goes in 'single quotes', and names with spaces in \"double quotes\". The "
        "columns are: {}",
        flag, trim(first_failure), list_names(table.names()));
}

}  // namespace lnet::gis
