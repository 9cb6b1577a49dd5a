#pragma once

#include <span>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

constexpr int kNoNode = -1;

/// A node, and the earlier nodes that predict its motion.
struct TraversalStep {
  int node = 0;
  /// The ends of the base edge. Both are the same node for the second node of a piece, and both
  /// are kNoNode for the first one and for a node that is in no triangle.
  int first = kNoNode;
  int second = kNoNode;
  /// The earlier node on the other side of the base edge, if there is one.
  int opposite = kNoNode;

  bool operator==(const TraversalStep&) const = default;
};

struct Traversal {
  std::vector<Triangle> triangles;   ///< in label order, each turned to start with its base edge
  std::vector<int> triangle_order;   ///< where each of those is in the list that was given
  std::vector<TraversalStep> steps;  ///< each node once, in the order of the motion data
};

/// MPEG-4's breadth-first walk over the triangles from the top-left node. Any list will do: further
/// pieces follow, each from its own top-left node, and then the unused nodes. Throws DataError if a
/// triangle names a node that is not there, or a position is not finite.
Traversal traverse(std::span<const Point> nodes, std::span<const Triangle> triangles);

}  // namespace snhc
