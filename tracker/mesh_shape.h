#pragma once

#include <Eigen/Core>
#include <vector>

#include "mesh2d/mesh_frame.h"

namespace snhc {

/// A column for each node, in pixels.
using Nodes = Eigen::Matrix2Xf;

Nodes to_nodes(const std::vector<Point>& points);
std::vector<Point> to_points(const Nodes& nodes);

/// The affine motion of `nodes` that comes nearest to `step`.
Nodes affine_part(const Nodes& step, const Nodes& nodes);

/// A point of the object, by the triangle that carries it.
struct SurfacePoint {
  int triangle = 0;
  Eigen::Vector3f
      weights;  ///< of its corners; not all positive if the point is beside the triangle
};

/// A mesh at its origins, and what follows from that alone.
class MeshShape {
 public:
  explicit MeshShape(const Topology& topology);

  [[nodiscard]] const Nodes& origins() const { return origins_; }
  [[nodiscard]] const std::vector<Triangle>& triangles() const { return triangles_; }
  [[nodiscard]] float area() const { return area_; }

  [[nodiscard]] Eigen::Vector2f place(const SurfacePoint& point, const Nodes& nodes) const;
  /// The linear part of the map that takes a triangle from the origins to `nodes`.
  [[nodiscard]] Eigen::Matrix2f stretch(int triangle, const Nodes& nodes) const;
  /// How many times its first size the object is.
  [[nodiscard]] float scale(const Nodes& nodes) const;

  /// Moves `nodes` by as much of `step` as leaves no triangle folded or crushed. Where it must hold
  /// back, nodes still take the step's affine part.
  void advance(const Nodes& step, Nodes& nodes) const;
  /// Whether no triangle is near to turning over.
  [[nodiscard]] bool is_unfolded(const Nodes& nodes) const;

 private:
  /// Above 1 for a triangle that has enough area left.
  [[nodiscard]] float health(int triangle, const Nodes& nodes) const;

  Nodes origins_;
  std::vector<Triangle> triangles_;
  std::vector<Eigen::Matrix2f> inverse_edges_;
  std::vector<float> areas_;
  float area_ = 0;
};

}  // namespace snhc
