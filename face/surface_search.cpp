#include "face/surface_search.h"

#include <limits>

namespace snhc {
namespace {

constexpr float kNoHit = std::numeric_limits<float>::infinity();

/// The corners' shares in the place where the line along `direction` meets their plane.
Vec3 shares_along(const std::array<Vec3, 3>& corners, const Vec3& direction) {
  const auto& [a, b, c] = corners;
  const Vec3 volumes(direction.dot(b.cross(c - b)), direction.dot(c.cross(a - c)),
                     direction.dot(a.cross(b - a)));
  return volumes / volumes.sum();
}

/// The same for the place on their outline that is nearest to the origin.
Vec3 shares_on_outline(const std::array<Vec3, 3>& corners) {
  Vec3 shares = Vec3::UnitX();
  float least = kNoHit;
  for (int from = 0; from < 3; ++from) {
    const int to = (from + 1) % 3;
    const Vec3 edge = corners[to] - corners[from];
    const float t = std::clamp(-corners[from].dot(edge) / edge.squaredNorm(), 0.0F, 1.0F);
    const float squared = (corners[from] + t * edge).squaredNorm();
    if (squared < least) {
      least = squared;
      shares = (1 - t) * Vec3::Unit(from) + t * Vec3::Unit(to);
    }
  }
  return shares;
}

}  // namespace

SurfaceSearch::SurfaceSearch(std::vector<Vec3> vertices, std::vector<Triangle> triangles)
    : vertices_(std::move(vertices)), triangles_(std::move(triangles)) {
  items_.reserve(triangles_.size());
  for (int index = 0; index < std::ssize(triangles_); ++index) {
    const float size = normal_of(index).squaredNorm();
    if (size > 0 && size < kNoHit)
      items_.push_back(
          {blend_corners(vertices_, triangles_[index], Vec3::Constant(1.0F / 3)), index});
  }
  if (items_.empty()) return;
  nodes_.emplace_back();
  build(0, 0, static_cast<int>(items_.size()));
}

// NOLINTNEXTLINE(misc-no-recursion): each call halves the count
void SurfaceSearch::build(int node, int first, int count) {
  constexpr int kLeafSize = 4;
  const auto begin = items_.begin() + first;
  Eigen::AlignedBox3f box;
  if (count <= kLeafSize) {
    for (auto item = begin; item != begin + count; ++item) {
      for (const int corner : triangles_[item->triangle]) box.extend(vertices_[corner]);
    }
    nodes_[node] = {box, first, count};
    return;
  }
  for (int item = 0; item < count; item += 1 + count / 64) box.extend(begin[item].middle);
  int axis = 0;
  box.sizes().maxCoeff(&axis);
  const int half = count / 2;
  std::nth_element(begin, begin + half, begin + count, [axis](const Item& one, const Item& other) {
    return one.middle[axis] < other.middle[axis];
  });
  const int child = static_cast<int>(nodes_.size());
  nodes_.resize(nodes_.size() + 2);
  build(child, first, half);
  build(child + 1, first + half, count - half);
  nodes_[node] = {nodes_[child].box.merged(nodes_[child + 1].box), child, 0};
}

Vec3 SurfaceSearch::normal_of(int triangle) const {
  const auto& [a, b, c] = triangles_[triangle];
  return outwards_ * (vertices_[b] - vertices_[a]).cross(vertices_[c] - vertices_[a]);
}

/// `bound` gives the least distance of anything in a box, and `test` a triangle's hit.
template <typename Bound, typename Test>
std::optional<SurfaceHit> SurfaceSearch::search(float reach, Bound bound, Test test) const {
  struct Open {
    int node;
    float distance;
  };
  std::optional<SurfaceHit> best;
  std::array<Open, 40> open;  // deeper than any tree of 2^31 triangles
  int count = 0;
  if (!nodes_.empty()) open[count++] = {0, 0};
  while (count > 0) {
    const auto [index, distance] = open[--count];
    if (distance > reach) continue;
    const Node& node = nodes_[index];
    if (node.count == 0) {
      Open near{node.first, bound(nodes_[node.first].box)};
      Open far{node.first + 1, bound(nodes_[node.first + 1].box)};
      if (far.distance < near.distance) std::swap(near, far);
      open[count++] = far;
      open[count++] = near;
    }
    for (int item = node.first; item < node.first + node.count; ++item) {
      const std::optional<SurfaceHit> hit = test(items_[item].triangle);
      if (hit && hit->distance <= reach) {
        best = hit;
        reach = hit->distance;
      }
    }
  }
  return best;
}

std::optional<SurfaceHit> SurfaceSearch::nearest(const Vec3& point, const Vec3& facing,
                                                 float reach) const {
  return search(
      reach, [&](const Eigen::AlignedBox3f& box) { return box.exteriorDistance(point); },
      [&](int triangle) -> std::optional<SurfaceHit> {
        const Vec3 normal = normal_of(triangle);
        if (normal.dot(facing) < 0) return std::nullopt;
        const auto& [a, b, c] = triangles_[triangle];
        const std::array<Vec3, 3> corners{vertices_[a] - point, vertices_[b] - point,
                                          vertices_[c] - point};
        Vec3 shares = shares_along(corners, normal);
        if (!(shares.array() >= 0).all()) shares = shares_on_outline(corners);
        const Vec3 place = blend_corners(vertices_, triangles_[triangle], shares);
        return SurfaceHit{triangle, shares, place, (place - point).norm()};
      });
}

std::optional<SurfaceHit> SurfaceSearch::along(const Vec3& point, const Vec3& normal,
                                               float reach) const {
  constexpr float kSlack = 1e-4F;  // so that no line slips between two triangles
  const Eigen::Array3f pace =
      (normal.array().abs() < 1e-9F).select(1e-9F, normal).array().inverse();
  return search(
      reach,
      [&](const Eigen::AlignedBox3f& box) {
        const Eigen::Array3f low = (box.min() - point).array() * pace;
        const Eigen::Array3f high = (box.max() - point).array() * pace;
        const float enters = low.min(high).maxCoeff();
        const float leaves = low.max(high).minCoeff();
        return enters > leaves + kSlack ? kNoHit : std::max(enters, -leaves);
      },
      [&](int triangle) -> std::optional<SurfaceHit> {
        const auto& [a, b, c] = triangles_[triangle];
        const Vec3 shares = shares_along(
            {vertices_[a] - point, vertices_[b] - point, vertices_[c] - point}, normal);
        if (!(shares.array() >= -kSlack).all() || normal_of(triangle).dot(normal) <= 0)
          return std::nullopt;
        const Vec3 place = blend_corners(vertices_, triangles_[triangle], shares);
        return SurfaceHit{triangle, shares, place, (place - point).norm()};
      });
}

}  // namespace snhc
