#pragma once

#include <string_view>

#include "codec/fit_table.h"

namespace snhc {

/// The FAP with this name or number, where a number may have an F before it. Throws DataError.
int parse_fap_name(std::string_view word);

/// Reads the right side of a formula such as `(F4 - 2e-6 * F4^3) / (1 + F5^2)`. Throws DataError.
FitFunction parse_fit_function(std::string_view text);

}  // namespace snhc
