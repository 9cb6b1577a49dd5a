#pragma once

#include <Eigen/Geometry>
#include <optional>
#include <vector>

#include "face/geometry.h"
#include "mesh2d/mesh.h"

namespace snhc {

struct SurfaceHit {
  int triangle = 0;
  Vec3 shares;  ///< of its corners
  Vec3 place;
  float distance = 0;
};

/// Finds places on any heap of triangles, in a time that grows with the logarithm of their number.
class SurfaceSearch {
 public:
  SurfaceSearch(std::vector<Vec3> vertices, std::vector<Triangle> triangles);

  /// The nearest place within `reach` on a triangle whose normal is within 90 degrees of `facing`.
  /// A `facing` of zero takes every triangle.
  [[nodiscard]] std::optional<SurfaceHit> nearest(const Vec3& point, const Vec3& facing,
                                                  float reach) const;
  /// The nearest crossing of the line along the unit vector `normal`, before or behind the point,
  /// with a triangle that faces that way.
  [[nodiscard]] std::optional<SurfaceHit> along(const Vec3& point, const Vec3& normal,
                                                float reach) const;

  /// Its length is twice the triangle's area.
  [[nodiscard]] Vec3 normal_of(int triangle) const;
  [[nodiscard]] const std::vector<Vec3>& vertices() const { return vertices_; }
  [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }
  void turn_inside_out() { outwards_ = -outwards_; }

 private:
  struct Item {
    Vec3 middle;
    int triangle;
  };
  struct Node {
    Eigen::AlignedBox3f box;
    int first = 0;  ///< a leaf's first item, or the first of two children
    int count = 0;  ///< 0 unless it is a leaf
  };

  void build(int node, int first, int count);
  template <typename Bound, typename Test>
  std::optional<SurfaceHit> search(float reach, Bound bound, Test test) const;

  std::vector<Vec3> vertices_;
  std::vector<Triangle> triangles_;
  std::vector<Item> items_;
  std::vector<Node> nodes_;
  float outwards_ = 1;
};

/// The mean of a triangle's corners' values, by `shares`.
template <typename Value>
Value blend_corners(const std::vector<Value>& values, const Triangle& corners, const Vec3& shares) {
  return values[corners[0]] * shares[0] + values[corners[1]] * shares[1] +
         values[corners[2]] * shares[2];
}

}  // namespace snhc
