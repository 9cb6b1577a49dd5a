#pragma once

#include <array>
#include <span>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// Where an upright picture lies on a region: on its corners if it is a convex quadrilateral, seen
/// in perspective, and otherwise on its bounding box.
class Placement {
 public:
  /// `outline` runs either way round, and may have points along its sides.
  explicit Placement(std::span<const Point> outline);
  /// On the region that a mesh had in the object's first frame.
  explicit Placement(const Topology& topology);

  /// (0, 0) at the region's top left corner and (1, 1) at its bottom right.
  [[nodiscard]] Point share_at(const Point& origin) const;
  /// The region's width over its height, for pixels of this shape.
  [[nodiscard]] float aspect(float pixel_aspect) const;

 private:
  std::array<Point, 4> corners_;  ///< clockwise from the top left
};

}  // namespace snhc
