#include "columns/directions.hpp"

#include "base/error.hpp"
#include "base/text.hpp"

namespace lnet {

std::vector<Direction> edge_directions(const Document& document, bool optional) {
    std::vector<Direction> directions(document.network().edge_count(), Direction::both);
    const Column* const column = document.table("edges").find("build_direction");
    if (column == nullptr && !optional)
        throw DataError("the roads have no directions; read them with lnet-build --oneway COLUMN");
    for (std::size_t row = 0; column != nullptr && row < directions.size(); ++row) {
        const std::string word = column->as_text(row);
        if (word == "both") continue;
        if (word != "forward" && word != "backward") {
            throw DataError(
                "edges, row {}: build_direction is {}, but must be forward, backward or both", row,
                in_quotes(word));
        }
        directions[row] = word == "forward" ? Direction::forward : Direction::backward;
    }
    return directions;
}

}  // namespace lnet
