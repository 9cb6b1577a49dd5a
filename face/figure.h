#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "face/head.h"

namespace snhc {

/// For the triangles of parts that the model did not have.
constexpr int kNoMaterial = -1;

/// A model on its way to being a head. Vertices that are added remember where they came from, so
/// that the model's own motions reach them too.
struct Figure {
  struct Descent {
    int child;
    int from;
    int to;
    float share;  ///< of the way from the one to the other
  };

  Head head;
  std::vector<int> materials;  ///< the model's, for each triangle
  std::vector<Descent> descents;

  /// These two return the new vertex.
  int add_between(int from, int to, float share);
  int add_copy(int vertex) { return add_between(vertex, vertex, 0); }
  void add_triangle(const Triangle& triangle, int material);
  /// Drops the triangles whose index `is_unwanted`.
  void drop_triangles(const std::function<bool(int)>& is_unwanted);

  /// Splits each edge at the share that `where` gives for its ends, if any. Both sides of a seam
  /// are split at exactly the same place. Returns whether there was one.
  bool split_edges(const std::function<std::optional<float>(int, int)>& where);

  /// Extends motions to the vertices that were added, from `first_new` on.
  void hand_down(std::vector<VertexShift>& shifts, int first_new) const;
  void hand_down(Rig& rig, int first_new) const;

  [[nodiscard]] Vec3 centre_of(const Triangle& triangle) const {
    return (head.vertices[triangle[0]] + head.vertices[triangle[1]] + head.vertices[triangle[2]]) /
           3;
  }
  [[nodiscard]] int triangle_count() const { return static_cast<int>(head.triangles.size()); }
};

/// For each vertex, the first one at exactly its place.
std::vector<int> welds_of(std::span<const Vec3> vertices);

/// For each vertex, the first one that triangles and `welds` join it to.
std::vector<int> pieces_of(std::span<const Triangle> triangles, std::vector<int> welds);

/// Turns all triangles of each surface one way, and that way outwards.
void mend_winding(Head& head);

}  // namespace snhc
