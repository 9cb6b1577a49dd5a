#pragma once

#include <string>

#include "codec/bytes.h"
#include "face/deformation_unit.h"

namespace snhc {

constexpr std::size_t kMaxUnits = 64;

/// Reads a units file (docs/heads/units.md). Throws a DataError that names the line and the cause.
UnitSet parse_units(ByteSpan text);

/// The same for a file. Throws a ResourceError that names it if it cannot be read.
UnitSet read_units_file(const std::string& path);

/// A built-in set, or else the file at that path. Errors name the file.
UnitSet load_units(const std::string& name_or_path);

/// Whether a unit may have this name, which then needs no quoting in caps, CSV or JSON.
bool is_unit_name(std::string_view word);

/// The row of kFeaturePoints for a name such as chin_bottom or a number such as 2.1, or -1.
int find_feature(std::string_view word);

}  // namespace snhc
