#pragma once

#include <span>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// The constrained Delaunay triangulation inside the polygon that the first `boundary_nodes` nodes
/// make, in either winding. Positions are rounded to 1/16 pixel, and from there all is exact. Of
/// four nodes on a circle, the one with the greatest x, then y, gets no diagonal, so the result
/// depends on the positions alone. Triangles are clockwise, start at their lowest index and are
/// sorted. Throws DataError if two nodes coincide, the outline crosses or touches itself, or
/// another node is not strictly inside it.
std::vector<Triangle> triangulate(std::span<const Point> nodes, int boundary_nodes);

/// Two clockwise triangles for each cell, in raster order. Throws DataError for a grid with no
/// cells or more than kMaxMeshNodes nodes.
std::vector<Triangle> grid_triangles(const Grid& grid);

/// The nodes round the mesh, clockwise. If it has several pieces or holes, those of the loop that
/// encloses most at the origins. Empty if it has no boundary.
std::vector<int> outline_of(const Topology& topology);

}  // namespace snhc
