#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "mesh2d/lattice.h"

namespace snhc {

/// A triangulation of points inside one huge triangle, changed only by splitting and flipping.
/// An edge is a pair of half edges, `e` and `e ^ 1`, each running clockwise round its triangle.
class EdgeGraph {
 public:
  /// The Delaunay triangulation of points that all differ.
  explicit EdgeGraph(std::vector<LatticePoint> points);

  /// What stops two nodes from being joined.
  struct Obstacle {
    int node = 0;                  ///< lies between them, or starts a fixed edge that passes there
    std::optional<int> other_end;  ///< of that edge
  };

  /// Makes an edge that no flip will remove.
  std::optional<Obstacle> join(int a, int b);
  /// Flips until every edge that is not fixed is Delaunay again.
  void settle();
  /// The triangles that can be reached, without crossing a fixed edge, from the one that runs
  /// from `a` to `b`. The two must be joined.
  [[nodiscard]] std::vector<Triangle> enclosed_triangles(int a, int b) const;

 private:
  [[nodiscard]] int from(int edge) const { return from_[edge]; }
  [[nodiscard]] int to(int edge) const { return from_[edge ^ 1]; }
  [[nodiscard]] int previous(int edge) const { return next_[next_[edge]]; }
  [[nodiscard]] int apex(int edge) const { return from_[previous(edge)]; }
  [[nodiscard]] int side(int a, int b, int c) const {
    return turn(points_[a], points_[b], points_[c]);
  }
  [[nodiscard]] int edge_towards(int a, int b) const;
  [[nodiscard]] int locate(int node, int start) const;
  [[nodiscard]] bool wants_flip(int edge) const;

  int add_edge(int a, int b);
  void link(int first, int second, int third);
  void flip(int edge);
  void flip_pending();
  void insert(int node, int start);
  void flip_away(const std::vector<int>& crossed, int a, int b);

  std::vector<LatticePoint> points_;
  std::vector<int> leaving_;  ///< one half edge from each node
  std::vector<int> from_;
  std::vector<int> next_;
  std::vector<std::uint8_t> fixed_;  ///< for each pair of half edges
  std::vector<int> pending_;         ///< edges that may not be Delaunay
};

}  // namespace snhc
