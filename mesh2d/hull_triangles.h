#pragma once

#include <span>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// The Delaunay triangles, clockwise, that fill the convex hull of nodes in any order. Throws
/// DataError if two nodes coincide or all lie on a line.
std::vector<Triangle> hull_triangles(std::span<const Point> nodes);

}  // namespace snhc
