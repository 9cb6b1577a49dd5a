#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "codec/picture.h"
#include "face/feature_points.h"
#include "face/rig.h"
#include "mesh2d/artwork.h"
#include "mesh2d/mesh.h"

namespace snhc {

struct Material {
  std::string name;
  Rgba colour{200, 200, 200, 255};             ///< multiplies the picture
  std::shared_ptr<const Plane<Rgba>> picture;  ///< may be null; it repeats beyond 0 to 1
  bool uses_alpha = false;
  bool is_double_sided = false;
};

/// A named pose of a model, at the weight 1.
struct MorphTarget {
  std::string name;
  std::vector<VertexShift> shifts;
};

/// A run of a model's vertices and triangles that its file keeps together.
struct ModelPart {
  std::string name;
  int material = 0;
  int first_vertex = 0;
  int vertex_count = 0;
  int first_triangle = 0;
  int triangle_count = 0;
};

/// A model as its file has it, with all nodes' transforms applied: any unit, any way up. Every
/// index is in range and every number is finite.
struct Model {
  std::string source;  ///< the file's name, for messages
  std::vector<Vec3> vertices;
  std::vector<Vec2> uv;       ///< one for each vertex or none; (0, 0) is the picture's top left
  std::vector<Rgba> colours;  ///< the same
  /// The same: the number that the file gives a vertex's position. Seams repeat a position.
  std::vector<int> file_positions;
  std::vector<Triangle> triangles;  ///< anticlockwise from outside, if the file has it right
  std::vector<ModelPart> parts;     ///< together they cover all vertices and triangles, in order
  std::vector<Material> materials;
  std::vector<MorphTarget> targets;

  /// What the file says of MPEG-4's feature points, by feature_index().
  std::array<std::optional<Vec3>, kFeaturePointCount> feature_points;
  /// The file's own animation tables. Its amounts are FAP values as the stream has them, and its
  /// shifts are in the model's unit and axes. Head rotation is not here.
  std::optional<Rig> tables;
};

}  // namespace snhc
