#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "codec/picture.h"
#include "mesh2d/mesh.h"

namespace snhc {

constexpr int kMaxMeshNodes = 16384;

/// Pixels. (0, 0) is the top-left corner of the top-left pixel, and y points down.
struct Point {
  float x = 0;
  float y = 0;

  Point operator+(const Point& other) const { return {x + other.x, y + other.y}; }
  Point operator-(const Point& other) const { return {x - other.x, y - other.y}; }
  Point operator*(float scale) const { return {x * scale, y * scale}; }
  bool operator==(const Point&) const = default;
};

/// Twice the area; positive if the corners run clockwise as seen, which a mesh's triangles do.
inline float clockwise_area(const Point& a, const Point& b, const Point& c) {
  return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

/// How a uniform mesh's cells are cut, by MPEG-4's code. A falling diagonal starts at the top left.
enum class Split : std::uint8_t { falling, rising, alternate_falling, alternate_rising };

/// A uniform mesh, whose nodes are in raster order.
struct Grid {
  int columns = 2;  ///< of nodes
  int rows = 2;
  Split split = Split::falling;

  bool operator==(const Grid&) const = default;
};

/// What stays the same from one key mesh to the next.
struct Topology {
  std::vector<Triangle> triangles;  ///< clockwise at the origins
  std::vector<Point> origins;       ///< where each node was in the object's first frame
  /// The first so many nodes run clockwise round the outline; 0 if the nodes are in another order.
  int boundary_nodes = 0;
  std::optional<Grid> grid;

  bool operator==(const Topology&) const = default;
};

/// The part of a key frame's picture that holds the object.
struct KeyTexture {
  Box window;       ///< in the frame, starting on even pixels
  Picture picture;  ///< shows the window, at any scale
};

/// All that a mesh track says about one video frame.
struct MeshFrame {
  /// Empty while the object is lost. Otherwise as many as the latest topology has origins.
  std::vector<Point> nodes;
  /// On key frames only, which always have nodes.
  std::shared_ptr<const Topology> topology;
  /// On key frames only, and not on all: it lies under this frame's nodes. Without it the last one
  /// holds, and is found through the origins.
  std::shared_ptr<const KeyTexture> texture;
  /// For each triangle, 1 if something hides it or it is out of the picture. Empty if none is
  /// hidden.
  std::vector<std::uint8_t> hidden;
};

}  // namespace snhc
