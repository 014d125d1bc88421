// Results as text for people, in the laboratory's units.
#pragma once

#include <string>

#include "analysis/post.h"
#include "analysis/scaling.h"

namespace mldpm {

[[nodiscard]] std::string table_text(const PostSummary& post);
[[nodiscard]] std::string table_text(const ScaleResult& scale, bool all_fits);

}  // namespace mldpm
