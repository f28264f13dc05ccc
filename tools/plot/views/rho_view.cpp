#include "views/series.hpp"

namespace lnet::views {
namespace {

Chart rho(const Subject& subject, const std::string& table) {
    const Source source{subject, table, "z"};
    const double level = subject.summary.number("rho_null");
    return {{"Rate of events by " + subject.summary.text("covariate"), subject.verdict()},
            subject.summary.text("covariate"),
            subject.summary.text("null").starts_with("intensity:")
                ? "Multiple of the null's intensity"
            : subject.document.unit() != Unit::metre ? "Events per unit length"
                                                     : "Events per metre",
            {source.band("Pointwise 95% band"),
             {Kind::dashes,
              "No effect",
              blue,
              {source["z"].front(), source["z"].back()},
              {level, level}},
             source.series(Kind::line, "Estimate", ink, "rho")}};
}

Chart roc(const Subject& subject, const std::string& table) {
    return {{"ROC curve of " + subject.summary.text("covariate"),
             "AUC " + rounded_text(subject.summary.number("auc"))},
            "Share of roads, highest values first",
            "Share of events",
            {{Kind::dashes, "No effect", blue, {0.0, 1.0}, {0.0, 1.0}},
             Source{subject, table, "roads"}.series(Kind::line, "Observed", ink, "events")}};
}

}  // namespace

void rho_view(Presentation& shown) {
    const Subject& subject = shown.subject;
    shown.add_chart("curve", subject.name, rho);
    shown.add_chart("roc", subject.table("roc"), roc);
}

}  // namespace lnet::views
