#pragma once

#include <span>
#include <vector>

#include "codec/bytes.h"
#include "face/geometry.h"

namespace snhc {

/// All the positions of an OBJ file, also those that no face uses. Throws DataError.
std::vector<Vec3> obj_positions(ByteSpan obj);

/// The same file with other positions. Its polygons, normals and comments stay as they are.
Bytes with_obj_positions(ByteSpan obj, std::span<const Vec3> positions);

}  // namespace snhc
