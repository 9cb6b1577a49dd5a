#include "tracker/mesh_shape.h"

#include <Eigen/LU>
#include <cmath>

namespace snhc {
namespace {

/// A triangle keeps this share of its area, and this height in pixels, which rounding cannot undo.
constexpr float kLeastAreaShare = 0.02F;
constexpr float kLeastHeight = 0.6F;

Eigen::Matrix2f edges_of(const Triangle& corners, const Nodes& nodes) {
  Eigen::Matrix2f edges;
  edges << nodes.col(corners[1]) - nodes.col(corners[0]),
      nodes.col(corners[2]) - nodes.col(corners[0]);
  return edges;
}

}  // namespace

Nodes to_nodes(const std::vector<Point>& points) {
  Nodes nodes(2, points.size());
  for (Eigen::Index node = 0; node < nodes.cols(); ++node)
    nodes.col(node) << points[node].x, points[node].y;
  return nodes;
}

std::vector<Point> to_points(const Nodes& nodes) {
  std::vector<Point> points;
  for (const auto& node : nodes.colwise()) points.push_back({node.x(), node.y()});
  return points;
}

MeshShape::MeshShape(const Topology& topology)
    : origins_(to_nodes(topology.origins)), triangles_(topology.triangles) {
  for (const Triangle& corners : triangles_) {
    const Eigen::Matrix2f edges = edges_of(corners, origins_);
    inverse_edges_.emplace_back(edges.inverse());
    areas_.push_back(edges.determinant() / 2);
    area_ += areas_.back();
  }
}

Eigen::Vector2f MeshShape::place(const SurfacePoint& point, const Nodes& nodes) const {
  const auto& [a, b, c] = triangles_[point.triangle];
  return point.weights[0] * nodes.col(a) + point.weights[1] * nodes.col(b) +
         point.weights[2] * nodes.col(c);
}

Eigen::Matrix2f MeshShape::stretch(int triangle, const Nodes& nodes) const {
  return edges_of(triangles_[triangle], nodes) * inverse_edges_[triangle];
}

float MeshShape::scale(const Nodes& nodes) const {
  float area = 0;
  for (const Triangle& corners : triangles_) area += edges_of(corners, nodes).determinant() / 2;
  return std::sqrt(std::max(area, 0.0F) / area_);
}

float MeshShape::health(int triangle, const Nodes& nodes) const {
  const Eigen::Matrix2f edges = edges_of(triangles_[triangle], nodes);
  const float longest = std::sqrt(std::max(edges.colwise().squaredNorm().maxCoeff(),
                                           (edges.col(0) - edges.col(1)).squaredNorm()));
  return edges.determinant() /
         std::max(2 * kLeastAreaShare * areas_[triangle], kLeastHeight * longest);
}

bool MeshShape::is_unfolded(const Nodes& nodes) const {
  for (int triangle = 0; triangle < std::ssize(triangles_); ++triangle) {
    if (!(health(triangle, nodes) >= std::min(1.0F, health(triangle, origins_)))) return false;
  }
  return true;
}

Nodes affine_part(const Nodes& step, const Nodes& nodes) {
  const Nodes centred = nodes.colwise() - nodes.rowwise().mean();
  const Eigen::Matrix2f linear =
      step.lazyProduct(centred.transpose()) *
      Eigen::Matrix2f(centred.lazyProduct(centred.transpose())).inverse();
  return linear.lazyProduct(centred).colwise() + step.rowwise().mean();
}

void MeshShape::advance(const Nodes& step, Nodes& nodes) const {
  constexpr int kRounds = 12;
  if (!step.allFinite()) return;
  std::vector<float> least(triangles_.size());
  for (int triangle = 0; triangle < std::ssize(triangles_); ++triangle) {
    least[triangle] = 0.999F * std::min(1.0F, health(triangle, nodes));
  }
  // The shift alone is the last resort, since it can harm no triangle.
  const Nodes shift = step.rowwise().mean().replicate(1, nodes.cols());
  for (const Nodes& safe : {affine_part(step, nodes), shift}) {
    Nodes moved = nodes + step;
    for (int round = 0; round < kRounds; ++round) {
      bool is_sound = true;
      for (int triangle = 0; triangle < std::ssize(triangles_); ++triangle) {
        if (health(triangle, moved) >= least[triangle]) continue;
        is_sound = false;
        const float kept = round < kRounds / 2 ? 0.6F : 0;
        for (const int node : triangles_[triangle]) {
          moved.col(node) =
              kept * moved.col(node) + (1 - kept) * (nodes.col(node) + safe.col(node));
        }
      }
      if (is_sound) {
        nodes = moved;
        return;
      }
    }
  }
  nodes += shift;
}

}  // namespace snhc
