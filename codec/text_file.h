#pragma once

#include <string>

#include "codec/bytes.h"

namespace snhc {

/// A whole file of a `kind` that messages name. Throws a ResourceError that names the path if it
/// cannot be read, and DataError if it is too large.
Bytes read_text_file(const std::string& path, const std::string& kind, std::size_t most_mib);

}  // namespace snhc
