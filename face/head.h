#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "face/face_shape.h"
#include "face/feature_points.h"
#include "face/pose.h"
#include "face/rig.h"
#include "mesh2d/texture.h"

namespace snhc {

enum class Part : std::uint8_t {
  left_eye,
  right_eye,
  upper_teeth,
  lower_teeth,
  tongue,
  cavity,
  skin,      ///< the canonical face
  surround,  ///< skull, hair and neck
  ear,
  marker,  ///< a feature point on no surface
};
/// Eyes and the inside of the mouth, which have texture tiles of their own.
constexpr int kInnerPartCount = static_cast<int>(Part::skin);
constexpr bool is_inner(Part part) { return part < Part::skin; }

/// What carries a vertex, as shares. The head itself has the rest.
struct Anchoring {
  /// Follows the skull's place and roll but keeps facing the camera, as the edge of a ball does.
  float outline = 0;
  float body = 0;
};

/// A textured head that FAPs animate, in the canonical face's axes and size.
struct Head {
  std::vector<Vec3> vertices;  ///< neutral
  std::vector<Part> parts;     ///< these four have one entry for each vertex
  std::vector<Vec2> uv;        ///< texels
  std::vector<Anchoring> anchoring;
  std::vector<float> opacity;
  std::vector<Triangle> triangles;  ///< anticlockwise from outside
  /// The last so many triangles have a texture with alpha, as hair does, and are blended over the
  /// others.
  int sheer_triangles = 0;
  /// Whether the first kFaceVertexCount vertices are the canonical face's.
  bool is_canonical = true;
  /// For each vertex, the first one at its place, so that seams are lit smoothly. Empty if each
  /// vertex stands alone.
  std::vector<int> welds;

  std::array<int, kFeaturePointCount> feature_vertices{};
  Fapus fapus;
  Rig rig;

  Texture texture;
  float texels_per_cm = 1;
  /// True if the texture is bare colour and needs a lamp; false if it holds its own light.
  bool needs_lamp = false;

  /// Where the top of the spine is before the camera, and the pose that the body is joined in.
  Vec3 place = Vec3::Zero();
  Pose rest;

  /// Returns the new vertex's index.
  int add_vertex(const Vec3& position, Part part, const Vec2& texel = Vec2::Zero());
  /// Joins rows of `columns` vertices, from `first` on. Seen from outside, columns run to the right
  /// and rows run down. `closed` also joins the last column to the first.
  void add_grid(int first, int columns, int rows, bool closed);

  [[nodiscard]] int vertex_count() const { return static_cast<int>(vertices.size()); }
  [[nodiscard]] int vertex_of(FeaturePoint point) const {
    return feature_vertices[feature_index(point)];
  }
  [[nodiscard]] const Vec3& at(FeaturePoint point) const { return vertices[vertex_of(point)]; }
  void set_feature(FeaturePoint point, int vertex) {
    feature_vertices[feature_index(point)] = vertex;
  }
};

/// Measures the units on a head's feature points.
Fapus measure_fapus(const Head& head);

}  // namespace snhc
