#pragma once

#include <Eigen/SparseCore>
#include <vector>

#include "tracker/mesh_shape.h"

namespace snhc {

/// A triangle's share of the cost d'Hd - 2g'd, where d is x and y of its corners' motions.
struct TriangleCost {
  Eigen::Matrix<float, 6, 6> curvature = Eigen::Matrix<float, 6, 6>::Zero();
  Eigen::Matrix<float, 6, 1> pull = Eigen::Matrix<float, 6, 1>::Zero();
};

/// A coarse uniform mesh over the object that carries the fine one's nodes.
struct CoarseMesh {
  std::vector<Triangle> carriers;        ///< for each fine node
  std::vector<Eigen::Vector3f> weights;  ///< of those carriers
  Eigen::MatrixXf bending;               ///< MeshSolver's, between the coarse nodes
};

/// Finds the motion of the nodes that fits the triangles' costs and bends the mesh least. So nodes
/// about which the picture says nothing go with their neighbours.
class MeshSolver {
 public:
  /// `shape` must outlive this. `pixel` is the size of the finest pixels that are compared.
  MeshSolver(const MeshShape& shape, float pixel);

  [[nodiscard]] CoarseMesh coarse_mesh(int cells_a_side) const;

  /// The step from `nodes`. Bending counts both from flat and, more, from that of `expected`.
  [[nodiscard]] Nodes solve(const std::vector<TriangleCost>& costs, const Nodes& nodes,
                            const Nodes& expected) const;
  /// The same among the steps that a coarse mesh can make.
  [[nodiscard]] Nodes solve(const CoarseMesh& coarse, const std::vector<TriangleCost>& costs,
                            const Nodes& nodes, const Nodes& expected) const;

  /// How far each node is from where its neighbours would put it, in pixels.
  [[nodiscard]] Eigen::VectorXf kinks(const Nodes& nodes) const;
  /// d'Hd of the triangles alone.
  [[nodiscard]] float data_cost(const std::vector<TriangleCost>& costs, const Nodes& motion) const;

 private:
  [[nodiscard]] Nodes bend(const Nodes& motion) const;
  [[nodiscard]] Nodes pull_of(const std::vector<TriangleCost>& costs, const Nodes& nodes,
                              const Nodes& expected) const;
  void add_data_forces(const std::vector<TriangleCost>& costs, const Nodes& motion,
                       Nodes& forces) const;

  const MeshShape& shape_;
  float damping_;
  /// x'Bx is the integral of a coordinate's squared second derivatives, so affine motion is free.
  Eigen::SparseMatrix<float> bending_;
};

}  // namespace snhc
