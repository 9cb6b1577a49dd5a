#include "mesh2d/traversal.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <tuple>
#include <utility>

#include "codec/error.h"

namespace snhc {
namespace {

/// The side of a triangle that starts at one of its corners.
struct Side {
  std::pair<int, int> ends;  ///< the lower index first
  int triangle = 0;
  int corner = 0;

  auto operator<=>(const Side&) const = default;
};

std::vector<int> from_top_left(std::span<const Point> nodes) {
  for (const Point& node : nodes) {
    if (!std::isfinite(node.x) || !std::isfinite(node.y)) {
      throw DataError("a mesh node's position is not a finite number");
    }
  }
  std::vector<int> order(nodes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int node) {
    return std::tuple{double{nodes[node].x} + nodes[node].y, nodes[node].y, node};
  });
  return order;
}

class Walk {
 public:
  Walk(int node_count, std::span<const Triangle> triangles)
      : triangles_(triangles),
        leaving_(node_count),
        labelled_(triangles.size()),
        visited_(node_count) {
    for (int index = 0; index < std::ssize(triangles); ++index) {
      for (int corner = 0; corner < 3; ++corner) {
        const int node = triangles[index][corner];
        if (node < 0 || node >= node_count) {
          throw DataError("triangle " + std::to_string(index) + " names node " +
                          std::to_string(node) + " of a mesh with " + std::to_string(node_count));
        }
        sides_.push_back({std::minmax(node, triangles[index][(corner + 1) % 3]), index, corner});
        leaving_[node].push_back(sides_.back());
      }
    }
    std::ranges::sort(sides_);
    crossed_.resize(sides_.size());
  }

  /// Labels every piece that touches the node, from a boundary edge where it has one.
  void cover_from(int node) {
    for (const bool boundary_only : {true, false}) {
      for (const Side& side : leaving_[node]) {
        if (labelled_[side.triangle] != 0) continue;
        if (!boundary_only || sides_along(side.ends).size() == 1) cover_piece(side);
      }
    }
  }

  Traversal finish() && {
    for (int node = 0; node < std::ssize(visited_); ++node) visit({node});
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::span<const Side> sides_along(const std::pair<int, int>& ends) const {
    return {std::ranges::lower_bound(sides_, ends, {}, &Side::ends),
            std::ranges::upper_bound(sides_, ends, {}, &Side::ends)};
  }

  void visit(const TraversalStep& step) {
    if (std::exchange(visited_[step.node], 1) == 0) result_.steps.push_back(step);
  }

  void label(const Side& base, int opposite) {
    Triangle corners = triangles_[base.triangle];
    std::rotate(corners.begin(), corners.begin() + base.corner, corners.end());
    labelled_[base.triangle] = 1;
    result_.triangles.push_back(corners);
    result_.triangle_order.push_back(base.triangle);
    visit({corners[0]});
    visit({corners[1], corners[0], corners[0]});
    visit({corners[2], corners[0], corners[1], opposite});
  }

  void cross(int a, int b, int opposite) {
    const auto along = sides_along(std::minmax(a, b));
    // Once only, or an edge that many triangles share would cost their number squared.
    if (std::exchange(crossed_[along.data() - sides_.data()], 1) != 0) return;
    for (const Side& side : along) {
      if (labelled_[side.triangle] == 0) label(side, opposite);
    }
  }

  void cover_piece(const Side& base) {
    std::size_t current = result_.triangles.size();
    label(base, kNoNode);
    for (; current < result_.triangles.size(); ++current) {
      const auto [l, m, n] = result_.triangles[current];
      cross(l, n, m);
      cross(m, n, l);
      cross(l, m, n);  // finds something only if the piece had no boundary edge to start from
    }
  }

  std::span<const Triangle> triangles_;
  std::vector<Side> sides_;
  std::vector<std::vector<Side>> leaving_;
  std::vector<std::uint8_t> labelled_;
  std::vector<std::uint8_t> visited_;
  std::vector<std::uint8_t> crossed_;
  Traversal result_;
};

}  // namespace

Traversal traverse(std::span<const Point> nodes, std::span<const Triangle> triangles) {
  Walk walk(static_cast<int>(nodes.size()), triangles);
  for (const int node : from_top_left(nodes)) walk.cover_from(node);
  return std::move(walk).finish();
}

}  // namespace snhc
