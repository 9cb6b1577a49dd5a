#pragma once

#include <span>
#include <vector>

#include "mesh2d/mesh.h"

namespace snhc {

constexpr int kNoVertex = -1;

/// What touches what in a triangle mesh.
struct MeshLinks {
  /// Throws DataError unless the triangles form surfaces: all turned one way, at most two at an
  /// edge, and at most one border through a vertex. Vertices without a triangle are allowed.
  MeshLinks(std::span<const Triangle> mesh, int vertex_count);

  struct Edge {
    int from;  ///< on a border, the surface is to the left on the way from here
    int to;
  };
  struct Vertex {
    std::vector<int> neighbours;
    std::vector<int> triangles;
    int before = kNoVertex;  ///< these two are along the border, if it is on one
    int after = kNoVertex;

    [[nodiscard]] bool is_on_border() const { return after != kNoVertex; }
  };

  [[nodiscard]] int vertex_count() const { return static_cast<int>(vertices.size()); }

  std::vector<Triangle> triangles;
  std::vector<Vertex> vertices;
  std::vector<Edge> edges;
  std::vector<std::array<int, 3>> sides;  ///< each triangle's edge from each corner to the next
};

}  // namespace snhc
