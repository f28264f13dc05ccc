#pragma once

#include "document/document.hpp"

namespace lnet {

/// Adds what today's tools expect to a document that an earlier release saved. Document::parse
/// calls it, so no other code knows the earlier forms. It leaves a current document as it is.
void migrate(Document& document);

}  // namespace lnet
