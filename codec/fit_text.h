#pragma once

#include <string>

#include "codec/fit_table.h"

namespace snhc {

/// Reads the text form of docs/formats/fit.md. Throws DataError, with the line's number.
FitTable parse_fit(ByteSpan text);

/// "symmetry", "compact", or the path of a text file. Errors name the file.
FitTable load_fit(const std::string& name_or_path);

}  // namespace snhc
