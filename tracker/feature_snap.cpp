#include "tracker/feature_snap.h"

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

#include "mesh2d/polygon.h"

namespace snhc {
namespace {

constexpr float kReach = 0.18F;       // spacings; more would undo the even spread
constexpr int kMostSteps = 12;        // places tried each way from a node
constexpr float kEdgeCredit = 0.05F;  // an edge fixes a node in one direction only
constexpr float kNoiseLevel = 4;      // squared grey levels per pixel
constexpr float kGoodSine = 0.5F;     // of a triangle's least angle

/// Sums of products of the picture's slopes.
struct Structure {
  float xx = 0;
  float xy = 0;
  float yy = 0;

  Structure operator+(const Structure& other) const {
    return {xx + other.xx, xy + other.xy, yy + other.yy};
  }
  /// Mostly the lesser eigenvalue, as in Shi and Tomasi's corner test.
  [[nodiscard]] float strength() const {
    const float mean = (xx + yy) / 2;
    const float spread = std::sqrt((xx - yy) * (xx - yy) / 4 + xy * xy);
    return mean - spread + kEdgeCredit * (mean + spread);
  }
};

/// At the pixel corner (x, y), from the four pixels that lie half a step from it. A ninth, so that
/// a 3x3 sum is a mean. Nothing outside the picture.
Structure structure_at(PlaneSpan<const std::uint8_t> luma, int x, int y, int step) {
  const int left = x - (step + 1) / 2;
  const int top = y - (step + 1) / 2;
  if (left < 0 || top < 0 || left + step >= luma.width || top + step >= luma.height) return {};
  const int falling = luma.at(left + step, top + step) - luma.at(left, top);
  const int rising = luma.at(left + step, top) - luma.at(left, top + step);
  const float dx = static_cast<float>(falling + rising) / 6;
  const float dy = static_cast<float>(falling - rising) / 6;
  return {dx * dx, dx * dy, dy * dy};
}

/// The far sides of a node's triangles, each running clockwise.
using Ring = std::vector<std::array<int, 2>>;

struct Shape {
  float sine = 1;  ///< of the least angle; negative if a triangle is folded
  float shortest = kLeastNodeGap;
};

Shape shape_round(const Point& node, const Ring& ring, std::span<const Point> nodes) {
  Shape shape;
  for (const auto& [a, b] : ring) {
    const std::array sides{length(nodes[a] - node), length(nodes[b] - node),
                           length(nodes[b] - nodes[a])};
    if (sides[0] * sides[1] == 0) return {-1, 0};
    shape.sine =
        std::min(shape.sine, clockwise_area(node, nodes[a], nodes[b]) * std::ranges::min(sides) /
                                 (sides[0] * sides[1] * sides[2]));
    shape.shortest = std::min(shape.shortest, sides[0]);
  }
  return shape;
}

Point best_place(PlaneSpan<const std::uint8_t> luma, const Point& node, float reach,
                 const Ring& ring, std::span<const Point> nodes) {
  const int step = static_cast<int>(std::ceil(reach / kMostSteps));
  const int steps = static_cast<int>(reach) / step;
  const int side = 2 * steps + 3;
  const int left = static_cast<int>(std::lround(node.x)) - (steps + 1) * step;
  const int top = static_cast<int>(std::lround(node.y)) - (steps + 1) * step;
  Plane<Structure> across(side, side);  // sums of three in a row, ending here
  for (int y = 0; y < side; ++y) {
    std::array<Structure, 3> last{};
    for (int x = 0; x < side; ++x) {
      last = {last[1], last[2], structure_at(luma, left + x * step, top + y * step, step)};
      across.at(x, y) = last[0] + last[1] + last[2];
    }
  }
  const Shape was = shape_round(node, ring, nodes);
  Point best = node;
  float best_score = kNoiseLevel;
  for (int y = 1; y + 1 < side; ++y) {
    for (int x = 1; x + 1 < side; ++x) {
      const Point place{static_cast<float>(left + x * step), static_cast<float>(top + y * step)};
      const float moved = dot(place - node, place - node) / (reach * reach);
      if (moved > 1) continue;
      const Structure sum = across.at(x + 1, y - 1) + across.at(x + 1, y) + across.at(x + 1, y + 1);
      const float score = sum.strength() * (1 - moved / 2);
      if (score <= best_score) continue;
      const Shape shape = shape_round(place, ring, nodes);
      if (shape.sine >= std::min(was.sine, kGoodSine) && shape.shortest >= was.shortest) {
        best = place;
        best_score = score;
      }
    }
  }
  return best;
}

}  // namespace

void snap_to_features(PlaneSpan<const std::uint8_t> luma, const NodeSpacing& spacing,
                      Topology& mesh) {
  std::vector<Point>& nodes = mesh.origins;
  std::vector<Ring> rings(nodes.size());
  for (const Triangle& corners : mesh.triangles) {
    for (int i = 0; i < 3; ++i) {
      rings[corners[i]].push_back({corners[(i + 1) % 3], corners[(i + 2) % 3]});
    }
  }
  for (std::size_t i = mesh.boundary_nodes; i < nodes.size(); ++i) {
    nodes[i] = best_place(luma, nodes[i], kReach * spacing.at(nodes[i]), rings[i], nodes);
  }
}

}  // namespace snhc
