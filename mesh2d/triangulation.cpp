#include "mesh2d/triangulation.h"

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

#include "codec/error.h"
#include "mesh2d/edge_graph.h"
#include "mesh2d/polygon.h"

namespace snhc {
namespace {

using std::to_string;

std::vector<LatticePoint> distinct_lattice_points(std::span<const Point> nodes) {
  std::vector<LatticePoint> points;
  std::vector<std::pair<LatticePoint, std::size_t>> sorted;
  points.reserve(nodes.size());
  sorted.reserve(nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (!fits_lattice(nodes[i])) throw DataError("mesh node " + to_string(i) + " is out of range");
    points.push_back(to_lattice(nodes[i]));
    sorted.emplace_back(points.back(), i);
  }
  std::ranges::sort(sorted);
  const auto same =
      std::ranges::adjacent_find(sorted, {}, [](const auto& entry) { return entry.first; });
  if (same != sorted.end()) {
    throw DataError("mesh nodes " + to_string(same[0].second) + " and " +
                    to_string(same[1].second) + " are at the same place");
  }
  return points;
}

/// A simple polygon turns at its least corner the way it winds.
bool runs_clockwise(std::span<const LatticePoint> corners) {
  const std::size_t count = corners.size();
  const std::size_t least = std::ranges::min_element(corners) - corners.begin();
  return turn(corners[(least + count - 1) % count], corners[least], corners[(least + 1) % count]) >
         0;
}

std::string describe(const EdgeGraph::Obstacle& obstacle, int a, int b, int boundary_nodes) {
  const std::string edge = "edge " + to_string(a) + "-" + to_string(b);
  const std::string node = to_string(obstacle.node);
  if (obstacle.other_end) {
    return "the mesh's outline crosses itself: " + edge + " meets edge " + node + "-" +
           to_string(*obstacle.other_end);
  }
  if (obstacle.node < boundary_nodes) {
    return "the mesh's outline touches itself: node " + node + " lies on " + edge;
  }
  return "interior mesh node " + node + " lies on the outline's " + edge;
}

void check_all_used(std::span<const Triangle> triangles, std::size_t node_count) {
  std::vector<std::uint8_t> used(node_count);
  for (const Triangle& triangle : triangles) {
    for (const int node : triangle) used[node] = 1;
  }
  if (const auto unused = std::ranges::find(used, 0); unused != used.end()) {
    throw DataError("interior mesh node " + to_string(unused - used.begin()) +
                    " lies outside the outline");
  }
}

bool falls(Split split, int column, int row) {
  const bool like_first = (column + row) % 2 == 0;
  return split == Split::falling || (split == Split::alternate_falling && like_first) ||
         (split == Split::alternate_rising && !like_first);
}

/// For each node, where the clockwise edges that only one triangle has lead from it.
std::vector<std::vector<int>> boundary_successors(const Topology& topology) {
  std::vector<std::pair<int, int>> edges;
  for (Triangle corners : topology.triangles) {
    const auto& at = topology.origins;
    if (clockwise_area(at[corners[0]], at[corners[1]], at[corners[2]]) < 0) {
      std::swap(corners[1], corners[2]);
    }
    for (int i = 0; i < 3; ++i) edges.emplace_back(corners[i], corners[(i + 1) % 3]);
  }
  std::ranges::sort(edges);
  std::vector<std::vector<int>> successors(topology.origins.size());
  for (const auto& [a, b] : edges) {
    if (!std::ranges::binary_search(edges, std::pair{b, a})) successors[a].push_back(b);
  }
  return successors;
}

}  // namespace

std::vector<Triangle> triangulate(std::span<const Point> nodes, int boundary_nodes) {
  if (nodes.size() > kMaxMeshNodes) {
    throw DataError("a mesh has at most " + to_string(kMaxMeshNodes) + " nodes, not " +
                    to_string(nodes.size()));
  }
  if (boundary_nodes < 3 || boundary_nodes > std::ssize(nodes)) {
    throw DataError("a mesh of " + to_string(nodes.size()) + " nodes cannot have " +
                    to_string(boundary_nodes) + " on its outline");
  }
  std::vector<LatticePoint> points = distinct_lattice_points(nodes);
  const bool clockwise = runs_clockwise(std::span{points}.first(boundary_nodes));
  EdgeGraph graph(std::move(points));
  for (int a = 0; a < boundary_nodes; ++a) {
    const int b = (a + 1) % boundary_nodes;
    if (const auto obstacle = graph.join(a, b)) {
      throw DataError(describe(*obstacle, a, b, boundary_nodes));
    }
  }
  graph.settle();
  auto triangles = clockwise ? graph.enclosed_triangles(0, 1) : graph.enclosed_triangles(1, 0);
  check_all_used(triangles, nodes.size());
  for (Triangle& triangle : triangles) {
    std::rotate(triangle.begin(), std::ranges::min_element(triangle), triangle.end());
  }
  std::ranges::sort(triangles);
  return triangles;
}

std::vector<Triangle> grid_triangles(const Grid& grid) {
  if (grid.columns < 2 || grid.rows < 2 || grid.columns > kMaxMeshNodes / grid.rows) {
    throw DataError("a uniform mesh needs 2x2 to " + to_string(kMaxMeshNodes) + " nodes, not " +
                    to_string(grid.columns) + "x" + to_string(grid.rows));
  }
  std::vector<Triangle> triangles;
  for (int row = 0; row + 1 < grid.rows; ++row) {
    for (int column = 0; column + 1 < grid.columns; ++column) {
      const int top = row * grid.columns + column;
      const int bottom = top + grid.columns;
      if (falls(grid.split, column, row)) {
        triangles.insert(triangles.end(), {{top, top + 1, bottom + 1}, {top, bottom + 1, bottom}});
      } else {
        triangles.insert(triangles.end(), {{top, top + 1, bottom}, {top + 1, bottom + 1, bottom}});
      }
    }
  }
  return triangles;
}

std::vector<int> outline_of(const Topology& topology) {
  std::vector<int> best(topology.boundary_nodes);
  std::iota(best.begin(), best.end(), 0);
  if (!best.empty()) return best;
  auto successors = boundary_successors(topology);
  double most = -1;
  for (int start = 0; start < std::ssize(successors); ++start) {
    std::vector<int> loop;
    std::vector<Point> corners;
    for (int node = start; !successors[node].empty();) {
      loop.push_back(node);
      corners.push_back(topology.origins[node]);
      const int next = successors[node].back();
      successors[node].pop_back();
      node = next;
    }
    if (const double area = polygon_area(corners); loop.size() >= 3 && area > most) {
      most = area;
      best = std::move(loop);
    }
  }
  return best;
}

}  // namespace snhc
