#pragma once

#include <array>
#include <optional>
#include <vector>

#include "codec/bytes.h"
#include "face/face_definition.h"

namespace snhc {

struct DefinedPoint {
  Vec3 place;
  std::optional<Vec2> uv;  ///< in the texture, from (0, 0) at its top left to (1, 1)
};

/// A face definition that adapts the built-in head: MPEG-4's first three levels. It is in a head's
/// axes and size.
struct PointDefinition {
  std::array<std::optional<DefinedPoint>, kFeaturePointCount> points;  ///< by feature_index()
  std::optional<Plane<Texel>> texture;
  /// The calibration mesh, or nothing.
  std::vector<Vec3> vertices;
  std::vector<Triangle> triangles;
};

/// The whole coded head, of the lowest kind that holds all of this.
Bytes write_point_definition(const PointDefinition& definition);
/// What follows the kind. Throws DataError on damage.
PointDefinition read_point_definition(HeadKind kind, ByteReader& reader);

/// The built-in head with that shape and texture. Throws DataError if the points are too few, or do
/// not lie as a face's do.
Head head_of_points(const PointDefinition& definition);

}  // namespace snhc
