#include "tracker/mesh_design.h"

#include <algorithm>
#include <cmath>

#include "codec/error.h"
#include "mesh2d/lattice.h"
#include "mesh2d/polygon.h"
#include "mesh2d/triangulation.h"
#include "tracker/boundary_nodes.h"
#include "tracker/feature_snap.h"
#include "tracker/interior_nodes.h"

namespace snhc {
namespace {

// What the MPEG-4 syntax can say of a uniform mesh.
constexpr float kWidestCell = 127.5F;
constexpr int kMostCells = 1022;

/// The side s at which area / (cell_shape s²) + perimeter / 2s + 1 is `nodes`: a node on the
/// boundary has only half a cell inside.
double side_for(double area, double perimeter, double cell_shape, int nodes) {
  const double half = perimeter / 2;
  return (half + std::sqrt(half * half + 4 * (nodes - 1) * area / cell_shape)) / (2 * (nodes - 1));
}

struct Cells {
  int count = 1;
  float size = 0;
};

/// About `wanted` cells of whole half pixels that cover `extent`.
Cells divide(float extent, double wanted) {
  const int most = std::clamp(static_cast<int>(extent / kLeastNodeGap), 1, kMostCells);
  const int count = std::clamp(static_cast<int>(std::lround(wanted)), 1, most);
  const float size = std::min(kWidestCell, std::ceil(2 * extent / count) / 2);
  if (size < kWidestCell) return {static_cast<int>(std::ceil(extent / size)), size};
  const float fewest = std::ceil(extent / kWidestCell);
  return {static_cast<int>(fewest), std::ceil(2 * extent / fewest) / 2};
}

Topology uniform_mesh(std::span<const Point> outline, int nodes, Split split) {
  const Bounds bounds = bounds_of(outline);
  const Point corner{std::floor(2 * bounds.least.x) / 2, std::floor(2 * bounds.least.y) / 2};
  const Point size = bounds.most - corner;
  const double side = side_for(size.x * size.y, 2 * (size.x + size.y), 1, nodes);
  // The shorter way has the coarser choice, so the longer makes up the count.
  const bool wide = size.x >= size.y;
  const Cells few = divide(wide ? size.y : size.x, (wide ? size.y : size.x) / side);
  const int most_lines = kMaxMeshNodes / (few.count + 1);
  const double lines = std::min<double>(nodes / (few.count + 1.), most_lines);
  const Cells many = divide(wide ? size.x : size.y, lines - 1);
  const Cells across = wide ? many : few;
  const Cells down = wide ? few : many;

  Topology mesh;
  const Grid grid{across.count + 1, down.count + 1, split};
  mesh.grid = grid;
  mesh.triangles = grid_triangles(grid);
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      mesh.origins.push_back(corner + Point{across.size * column, down.size * row});
    }
  }
  return mesh;
}

}  // namespace

Topology design_mesh(PlaneSpan<const std::uint8_t> luma, std::span<const Point> outline,
                     const MeshDesign& design, const std::function<float(const Point&)>& density) {
  if (!std::ranges::all_of(outline, fits_lattice) || polygon_area(outline) <= 0) {
    throw DataError("a mesh needs an outline that runs clockwise round some area");
  }
  const int nodes = std::clamp(design.nodes, 4, kMaxMeshNodes);
  if (design.uniform) return uniform_mesh(outline, nodes, *design.uniform);

  NodeSpacing spacing{.density = density};
  const double area = area_by_density(outline, spacing);
  const double perimeter = polygon_perimeter(outline) * std::sqrt(area / polygon_area(outline));
  // In a thin region every node is on the boundary. Elsewhere they make equilateral triangles.
  spacing.usual = static_cast<float>(
      std::max(perimeter / nodes, side_for(area, perimeter, std::sqrt(0.75), nodes)));

  Topology mesh;
  mesh.origins = place_boundary_nodes(outline, spacing, nodes);
  mesh.boundary_nodes = static_cast<int>(mesh.origins.size());
  const auto interior = spread_interior_nodes(mesh.origins, spacing, nodes - mesh.boundary_nodes);
  mesh.origins.insert(mesh.origins.end(), interior.begin(), interior.end());
  mesh.triangles = triangulate(mesh.origins, mesh.boundary_nodes);
  snap_to_features(luma, spacing, mesh);
  mesh.triangles = triangulate(mesh.origins, mesh.boundary_nodes);
  return mesh;
}

}  // namespace snhc
