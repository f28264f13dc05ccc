#include "views/views.hpp"

namespace lnet::views {

void voronoi_csr_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    shown.add_shaded_map("map", subject.main_table("tiles"), "residual",
                         {"Voronoi tiles, observed against expected", subject.verdict()},
                         "Pearson residual");
}

}  // namespace lnet::views
