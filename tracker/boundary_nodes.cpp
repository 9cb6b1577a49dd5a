#include "tracker/boundary_nodes.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "mesh2d/lattice.h"
#include "mesh2d/polygon.h"
#include "tracker/outline_corners.h"

namespace snhc {
namespace {

constexpr int kMostNodes = 1023;  // what the MPEG-4 syntax can count
/// An outline with no more corners was drawn so on purpose, and keeps them however few the nodes.
constexpr int kFewCorners = 12;
/// The share of the area that may be given up for fewer corners, and again for even spacing.
constexpr double kDrawnSlack = 0.004;
constexpr double kTracedSlack = 0.015;
constexpr float kShortSide = 0.5F;  // of the spacing
constexpr int kAttempts = 4;

using Polygon = std::vector<Point>;

const Point& before(const Polygon& ring, std::size_t i) {
  return ring[(i + ring.size() - 1) % ring.size()];
}
const Point& after(const Polygon& ring, std::size_t i) { return ring[(i + 1) % ring.size()]; }

/// Adds `a` and the nodes between it and `b`, an equal number of spacings apart.
void add_side(const Point& a, const Point& b, const NodeSpacing& spacing, float stretch,
              Polygon& nodes) {
  const float side = length(b - a);
  const int steps = 1 + static_cast<int>(8 * side / std::max(spacing.usual, kLeastNodeGap));
  std::vector<double> spacings(steps + 1);
  for (int i = 0; i < steps; ++i) {
    spacings[i + 1] = spacings[i] + side / steps / spacing.at(a + (b - a) * ((i + 0.5F) / steps));
  }
  const int pieces = std::min(static_cast<int>(std::lround(spacings.back() / stretch)),
                              static_cast<int>(side / kLeastNodeGap));
  nodes.push_back(a);
  for (int piece = 1; piece < pieces; ++piece) {
    const double wanted = spacings.back() * piece / pieces;
    const auto end = std::ranges::lower_bound(spacings, wanted);
    const double step = (end - spacings.begin()) - (*end - wanted) / (*end - end[-1]);
    nodes.push_back(a + (b - a) * static_cast<float>(step / steps));
  }
}

Polygon with_side_nodes(const Polygon& corners, const NodeSpacing& spacing, int most) {
  for (float stretch = 1;; stretch *= 1.05F) {
    Polygon nodes;
    for (std::size_t i = 0; i < corners.size(); ++i) {
      add_side(corners[i], after(corners, i), spacing, stretch, nodes);
    }
    if (std::ssize(nodes) <= most || nodes.size() == corners.size()) return nodes;
  }
}

/// Short sides make slivers. Removes their ends, cheapest first, while `allowance` square pixels
/// last.
void drop_crowded(Polygon& nodes, const NodeSpacing& spacing, double allowance) {
  while (nodes.size() > 4) {
    std::optional<std::size_t> cheapest;
    double cost = allowance;
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      const double area = std::abs(clockwise_area(before(nodes, i), nodes[i], after(nodes, i))) / 2;
      if (area >= cost) continue;
      const float gap =
          std::min(length(nodes[i] - before(nodes, i)), length(nodes[i] - after(nodes, i)));
      if (gap < kShortSide * spacing.at(nodes[i])) {
        cheapest = i;
        cost = area;
      }
    }
    if (!cheapest) return;
    nodes.erase(nodes.begin() + *cheapest);
    allowance -= cost;
  }
}

/// Outwards, so that a small or thin region stays covered.
Polygon on_half_pixels(const Polygon& nodes) {
  Polygon rounded;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const auto direction = [](const Point& v) { return v * (1 / std::max(length(v), 1e-6F)); };
    const Point ahead =
        direction(nodes[i] - before(nodes, i)) + direction(after(nodes, i) - nodes[i]);
    const auto round = [](float value, float outwards) {
      return (outwards > 0 ? std::ceil(2 * value) : std::floor(2 * value)) / 2;
    };
    rounded.push_back({round(nodes[i].x, ahead.y), round(nodes[i].y, -ahead.x)});
  }
  return rounded;
}

bool sides_meet(const Polygon& ring, std::size_t i, std::size_t j) {
  const auto [p, q, r, s] = std::array{ring[i], after(ring, i), ring[j], after(ring, j)};
  if (std::max(p.x, q.x) < std::min(r.x, s.x) || std::max(r.x, s.x) < std::min(p.x, q.x) ||
      std::max(p.y, q.y) < std::min(r.y, s.y) || std::max(r.y, s.y) < std::min(p.y, q.y)) {
    return false;
  }
  const auto [a, b, c, d] = std::array{to_lattice(p), to_lattice(q), to_lattice(r), to_lattice(s)};
  return turn(a, b, c) * turn(a, b, d) <= 0 && turn(c, d, a) * turn(c, d, b) <= 0;
}

/// Where two sides meet, keeps the greater of the two loops. This closes a narrow slit.
bool cut_a_loop(Polygon& ring) {
  for (std::size_t i = 0; i < ring.size(); ++i) {
    for (std::size_t j = i + 2; j < ring.size() - (i == 0 ? 1 : 0); ++j) {
      if (!sides_meet(ring, i, j)) continue;
      Polygon inner(ring.begin() + i + 1, ring.begin() + j + 1);
      ring.erase(ring.begin() + i + 1, ring.begin() + j + 1);
      if (polygon_area(inner) > polygon_area(ring)) ring = std::move(inner);
      return true;
    }
  }
  return false;
}

Polygon box_round(std::span<const Point> outline) {
  const auto [least, most] = bounds_of(outline);
  return on_half_pixels({least, {most.x, least.y}, most, {least.x, most.y}});
}

Polygon follow(std::span<const Point> outline, const NodeSpacing& spacing, int mesh_nodes) {
  const double area = polygon_area(outline);
  const bool drawn = outline.size() <= kFewCorners;
  double allowance = area * (drawn ? kDrawnSlack : kTracedSlack);
  int most_corners =
      drawn ? kFewCorners : std::max(std::min(mesh_nodes, kFewCorners), mesh_nodes / 2);
  const auto serves = [&](const Polygon& nodes) {
    return polygon_area(nodes) > area / 2 && is_simple_polygon(nodes);
  };
  for (int attempt = 0; attempt < kAttempts; ++attempt, allowance /= 4, most_corners *= 2) {
    // A side that strays by the tolerance at one point gives up half of that along its length.
    const auto tolerance = static_cast<float>(2 * allowance / polygon_perimeter(outline));
    Polygon nodes;
    for (const int index : main_corners(outline, tolerance, std::min(most_corners, kMostNodes))) {
      nodes.push_back(outline[index]);
    }
    nodes = with_side_nodes(nodes, spacing, std::min(mesh_nodes, kMostNodes));
    drop_crowded(nodes, spacing, allowance);
    nodes = on_half_pixels(nodes);
    const double tangled_area = polygon_area(nodes);
    while (cut_a_loop(nodes)) {
    }
    const bool last = attempt + 1 == kAttempts;
    if ((last || polygon_area(nodes) >= tangled_area - area * kTracedSlack) && serves(nodes)) {
      return nodes;
    }
  }
  return with_side_nodes(box_round(outline), spacing, std::min(mesh_nodes, kMostNodes));
}

}  // namespace

std::vector<Point> place_boundary_nodes(std::span<const Point> outline, const NodeSpacing& spacing,
                                        int mesh_nodes) {
  Polygon nodes = follow(outline, spacing, mesh_nodes);
  std::ranges::transform(nodes, nodes.begin(), to_half_pixels);
  const auto top_left = std::ranges::min_element(nodes, {}, [](const Point& node) {
    return std::pair{node.x + node.y, node.y};
  });
  std::rotate(nodes.begin(), top_left, nodes.end());
  return nodes;
}

}  // namespace snhc
