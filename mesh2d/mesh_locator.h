#pragma once

#include <array>
#include <optional>
#include <span>
#include <vector>

#include "mesh2d/mesh_frame.h"
#include "mesh2d/polygon.h"

namespace snhc {

/// A point in terms of a mesh, so that it can move with the nodes.
struct MeshPlace {
  int triangle = 0;
  Triangle corners{};
  std::array<float, 3> weights{};  ///< of the corners; they sum to 1, and outside some are negative
  float distance = 0;              ///< pixels to the triangle; 0 inside it

  /// Where the point is when the same mesh has these nodes.
  [[nodiscard]] Point in(std::span<const Point> nodes) const {
    const Point& first = nodes[corners[0]];
    return first + (nodes[corners[1]] - first) * weights[1] +
           (nodes[corners[2]] - first) * weights[2];
  }
};

/// Finds the triangle that holds a point, or is nearest to it, in about logarithmic time.
class MeshLocator {
 public:
  /// Keeps its own copy. Triangles may wind either way, and must name nodes that are there.
  MeshLocator(std::span<const Point> nodes, std::span<const Triangle> triangles);

  /// Nothing if no triangle has an area, or the point is not finite.
  [[nodiscard]] std::optional<MeshPlace> locate(const Point& point) const;

 private:
  struct Entry {
    int triangle = 0;
    Triangle corners{};
    std::array<Point, 3> at;
    Bounds below;  ///< of all the entries in the range whose middle this is
  };

  static void build(std::span<Entry> range);
  static void search(std::span<const Entry> range, const Point& point, MeshPlace& best);

  std::vector<Entry> entries_;  ///< a k-d tree: each range's root is its middle
};

}  // namespace snhc
