#pragma once

#include <string>

#include "face/model_reader.h"
#include "face/point_definition.h"

namespace snhc {

/// Whether the name ends in .face.
bool is_definition_file(const std::string& path);

/// Reads the text of docs/heads/face-definitions.md, in any unit and axes, with the texture and
/// mesh that it names. Throws ResourceError or DataError with the file's name and the cause.
PointDefinition read_definition_file(const std::string& path, const ModelAccess& access);

}  // namespace snhc
