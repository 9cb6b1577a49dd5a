#pragma once

#include <string>
#include <variant>

#include "face/head.h"
#include "face/model_reader.h"

namespace snhc {

/// A head ready to draw, or one that is coded as FaceFrame::head is.
using LoadedHead = std::variant<Head, Bytes>;

/// Reads a model file, a .face file or a photograph. `access` needs no picture decoder. Throws
/// ResourceError or DataError with the file's name and the cause.
LoadedHead read_head_file(const std::string& path, ModelAccess access);

/// The same head as a stream carries it. A .face file stays a definition of its own level.
Bytes read_coded_head_file(const std::string& path, ModelAccess access);

/// The neutral shape of its face, to track with.
FaceShape read_shape_file(const std::string& path, ModelAccess access);

}  // namespace snhc
