#include "mesh2d/iso_mesh_plane.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "mesh2d/iso_mesh_codes.h"
#include "mesh2d/mesh_samples.h"
#include "mesh2d/rounding.h"
#include "mesh2d/triangulation.h"

namespace snhc {
namespace {

enum MeshType : std::uint8_t { kUniform = 1, kDelaunay = 2 };

constexpr int kMaxCell = 255;
constexpr int kMaxTenBits = 1023;
constexpr int kFirstNodeBits = 13;
constexpr int kFirstNodeRange = 1 << (kFirstNodeBits - 1);

int read_int(BitReader& bits, int count) { return static_cast<int>(bits.read(count)); }

void check_whole(const BitReader& bits) {
  if (bits.overran()) fail_mesh("is cut short: it ends inside a plane");
}

void check_count(int count) {
  if (count > kMaxMeshNodes) {
    fail_mesh("has " + std::to_string(count) + " nodes; the limit is " +
              std::to_string(kMaxMeshNodes));
  }
}

int checked_half(int value) {
  checked_coordinate(std::int64_t{value} << (kFineBits - 1));
  return value;
}

std::vector<Point> halves_in_pixels(const std::vector<HalfPoint>& nodes) {
  std::vector<Point> points;
  points.reserve(nodes.size());
  for (const auto& [x, y] : nodes) {
    points.push_back(Point{static_cast<float>(x), static_cast<float>(y)} * 0.5F);
  }
  return points;
}

std::vector<HalfPoint> grid_nodes(const Grid& grid, const HalfPoint& cell) {
  std::vector<HalfPoint> nodes;
  for (int row = 0; row < grid.rows; ++row) {
    for (int column = 0; column < grid.columns; ++column) {
      nodes.push_back({column * cell[0], row * cell[1]});
    }
  }
  return nodes;
}

HalfPoint cell_of(const std::vector<HalfPoint>& nodes, const Grid& grid) {
  return nodes[grid.columns + 1];
}

int predict(const std::vector<HalfPoint>& vectors, const TraversalStep& step, int axis) {
  if (step.first == kNoNode) return 0;
  return (vectors[step.first][axis] + vectors[step.second][axis] + 1) >> 1;
}

/// Whether some triangle has the edge from node 0 to node 1, which is on the outline.
bool outline_is_clockwise(const std::vector<Triangle>& triangles) {
  return std::ranges::any_of(
      triangles, [](const Triangle& triangle) { return triangle[0] == 0 && triangle[1] == 1; });
}

}  // namespace

void write_mesh_plane_header(BitWriter& bits, const MeshPlaneHeader& header) {
  bits.flag(header.intra);
  bits.flag(header.has_mesh);
  write_temporal_header(bits, header.intra, header.time);
}

MeshPlaneHeader IsoMeshPlanes::read(BitReader& bits) {
  MeshPlaneHeader header{bits.flag(), bits.flag()};
  read_temporal_header(bits, header.intra, header.time);
  if (!header.has_mesh) {
    check_whole(bits);
  } else if (!header.intra) {
    read_motion(bits);
  } else if (const int type = read_int(bits, 2); type == kUniform) {
    read_uniform(bits);
  } else if (type == kDelaunay) {
    read_delaunay(bits);
  } else {
    fail_mesh("is damaged: a mesh is neither uniform nor Delaunay");
  }
  return header;
}

void IsoMeshPlanes::read_uniform(BitReader& bits) {
  Grid grid{read_int(bits, 10), read_int(bits, 10)};
  bits.marker();
  const HalfPoint cell{read_int(bits, 8), read_int(bits, 8)};
  grid.split = static_cast<Split>(bits.read(2));
  check_whole(bits);
  check_count(grid.columns * grid.rows);
  if (cell[0] == 0 || cell[1] == 0) fail_mesh("is damaged: its cells have no size");
  checked_half(std::max((grid.columns - 1) * cell[0], (grid.rows - 1) * cell[1]));
  start(grid_nodes(grid, cell), 0, grid);
}

void IsoMeshPlanes::read_delaunay(BitReader& bits) {
  const int count = read_int(bits, 16);
  bits.marker();
  const int boundary_nodes = read_int(bits, 10);
  bits.marker();
  check_count(count);
  HalfPoint node{};
  for (int& value : node) {
    value = (read_int(bits, kFirstNodeBits) ^ kFirstNodeRange) - kFirstNodeRange;
    bits.marker();
  }
  std::vector<HalfPoint> nodes(std::min(count, 1), node);
  while (std::ssize(nodes) < count) {
    for (int& value : node) value = checked_half(value + read_node_step(bits));
    check_whole(bits);
    nodes.push_back(node);
  }
  start(std::move(nodes), boundary_nodes, {});
}

void IsoMeshPlanes::read_motion(BitReader& bits) {
  const int range_code = read_int(bits, 3);
  if (!topology_) fail_mesh("is damaged: it has motion but no mesh");
  if (range_code == 0) fail_mesh("is damaged: a motion range code is 0");
  std::vector<HalfPoint> vectors(nodes_.size());
  std::vector<HalfPoint> moved = nodes_;
  for (const TraversalStep& step : steps_) {
    if (bits.flag()) continue;
    for (const int axis : {0, 1}) {
      vectors[step.node][axis] = read_vector(bits, predict(vectors, step, axis), range_code);
      checked_half(moved[step.node][axis] += vectors[step.node][axis]);
    }
  }
  check_whole(bits);
  nodes_ = std::move(moved);
}

void IsoMeshPlanes::start(std::vector<HalfPoint> nodes, int boundary_nodes,
                          std::optional<Grid> grid) {
  Topology topology{{}, halves_in_pixels(nodes), 0, grid};
  topology.triangles = grid ? grid_triangles(*grid) : triangulate(topology.origins, boundary_nodes);
  if (outline_is_clockwise(topology.triangles)) topology.boundary_nodes = boundary_nodes;
  steps_ = traverse(topology.origins, topology.triangles).steps;
  topology_ = std::make_shared<Topology>(std::move(topology));
  nodes_ = std::move(nodes);
}

bool IsoMeshPlanes::is_uniform(const std::vector<HalfPoint>& nodes, const Grid& grid) {
  const HalfPoint cell = cell_of(nodes, grid);
  return std::max(grid.columns, grid.rows) <= kMaxTenBits && std::ranges::min(cell) > 0 &&
         std::ranges::max(cell) <= kMaxCell && nodes == grid_nodes(grid, cell);
}

void IsoMeshPlanes::write_uniform(BitWriter& bits, const std::vector<HalfPoint>& nodes,
                                  const Grid& grid) {
  start(nodes, 0, grid);
  bits.write(kUniform, 2);
  bits.write(grid.columns, 10);
  bits.write(grid.rows, 10);
  bits.flag(true);
  for (const int side : cell_of(nodes, grid)) bits.write(side, 8);
  bits.write(static_cast<std::uint32_t>(grid.split), 2);
}

void IsoMeshPlanes::write_delaunay(BitWriter& bits, const std::vector<HalfPoint>& nodes,
                                   int boundary_nodes) {
  if (boundary_nodes > kMaxTenBits) throw DataError("its outline has more than 1023 nodes");
  bits.write(kDelaunay, 2);
  bits.write(static_cast<std::uint32_t>(nodes.size()), 16);
  bits.flag(true);
  bits.write(boundary_nodes, 10);
  bits.flag(true);
  for (const int value : nodes[0]) {
    if (value < -kFirstNodeRange || value >= kFirstNodeRange) {
      throw DataError("its first node lies beyond 2048 pixels");
    }
    bits.write(value & (2 * kFirstNodeRange - 1), kFirstNodeBits);
    bits.flag(true);
  }
  for (std::size_t n = 1; n < nodes.size(); ++n) {
    for (const int axis : {0, 1}) {
      const int step = nodes[n][axis] - nodes[n - 1][axis];
      if (std::abs(step) > kMaxNodeStep) throw DataError("two nodes are 8192 pixels or more apart");
      write_node_step(bits, step);
    }
  }
  start(nodes, boundary_nodes, {});
}

std::optional<int> IsoMeshPlanes::range_code_for(const std::vector<HalfPoint>& nodes) const {
  int reach = 0;
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    for (const int axis : {0, 1}) {
      const int vector = nodes[n][axis] - nodes_[n][axis];
      reach = std::max({reach, -vector, vector + 1});
    }
  }
  for (int code = 1; code <= kMaxRangeCode; ++code) {
    if (reach <= vector_range(code)) return code;
  }
  return {};
}

void IsoMeshPlanes::write_motion(BitWriter& bits, const std::vector<HalfPoint>& nodes,
                                 int range_code) {
  bits.write(range_code, 3);
  std::vector<HalfPoint> vectors(nodes.size());
  for (const TraversalStep& step : steps_) {
    const bool still = nodes[step.node] == nodes_[step.node];
    bits.flag(still);
    if (still) continue;
    for (const int axis : {0, 1}) {
      vectors[step.node][axis] = nodes[step.node][axis] - nodes_[step.node][axis];
      write_vector(bits, vectors[step.node][axis], predict(vectors, step, axis), range_code);
    }
  }
  nodes_ = nodes;
}

std::vector<Point> IsoMeshPlanes::nodes() const { return halves_in_pixels(nodes_); }

}  // namespace snhc
