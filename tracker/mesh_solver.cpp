#include "tracker/mesh_solver.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <map>
#include <utility>

namespace snhc {
namespace {

/// The weights of bending from flat, and from the expected shape.
constexpr float kStiffness = 100;
constexpr float kInertia = 1000;
/// Keeps a step finite where nothing else holds it; for a node and a squared pixel.
constexpr float kDamping = 0.002F;
constexpr int kMostIterations = 40;

float cross(const Eigen::Vector2f& a, const Eigen::Vector2f& b) {
  return a.x() * b.y() - a.y() * b.x();
}

/// The jump of the slope over the edge a-b, between the triangles with the tips `one` and `other`.
void add_hinge(const Nodes& origins, int a, int b, int one, int other,
               std::vector<Eigen::Triplet<float>>& entries) {
  const Eigen::Vector2f edge = origins.col(b) - origins.col(a);
  Eigen::Vector4f jump = Eigen::Vector4f::Zero();
  float area = 0;
  for (int side = 0; side < 2; ++side) {
    const Eigen::Vector2f tip = origins.col(side == 0 ? one : other) - origins.col(a);
    const float height = std::abs(cross(edge, tip)) / edge.norm();
    const float along = edge.dot(tip) / edge.squaredNorm();
    jump.head<2>() -= Eigen::Vector2f(1 - along, along) / height;
    jump[2 + side] = 1 / height;
    area += height * edge.norm() / 2;
  }
  const std::array nodes{a, b, one, other};
  for (int row = 0; row < 4; ++row) {
    for (int column = 0; column < 4; ++column) {
      entries.emplace_back(nodes[row], nodes[column],
                           jump[row] * jump[column] * edge.squaredNorm() / area);
    }
  }
}

Eigen::Matrix<float, 6, 1> corners_of(const Triangle& corners, const Nodes& motion) {
  Eigen::Matrix<float, 6, 1> values;
  values << motion.col(corners[0]), motion.col(corners[1]), motion.col(corners[2]);
  return values;
}

float dot(const Nodes& a, const Nodes& b) { return a.cwiseProduct(b).sum(); }

}  // namespace

MeshSolver::MeshSolver(const MeshShape& shape, float pixel)
    : shape_(shape),
      damping_(kDamping / (pixel * pixel)),
      bending_(shape.origins().cols(), shape.origins().cols()) {
  std::map<std::pair<int, int>, int> tips;
  std::vector<Eigen::Triplet<float>> entries;
  for (const Triangle& corners : shape.triangles()) {
    for (int corner = 0; corner < 3; ++corner) {
      const auto [a, b] = std::minmax(corners[corner], corners[(corner + 1) % 3]);
      const int tip = corners[(corner + 2) % 3];
      const auto [first, is_new] = tips.emplace(std::pair(a, b), tip);
      if (!is_new) add_hinge(shape.origins(), a, b, first->second, tip, entries);
    }
  }
  bending_.setFromTriplets(entries.begin(), entries.end());
}

CoarseMesh MeshSolver::coarse_mesh(int cells_a_side) const {
  const Nodes& origins = shape_.origins();
  const Eigen::Array2f low = origins.rowwise().minCoeff();
  const Eigen::Array2f size = origins.rowwise().maxCoeff().array() - low;
  const int side = cells_a_side + 1;
  CoarseMesh coarse{{}, {}, Eigen::MatrixXf::Zero(side * side, side * side)};
  for (const auto& origin : origins.colwise()) {
    const Eigen::Array2f place = (origin.array() - low) / size * cells_a_side;
    const Eigen::Array2i cell = place.cast<int>().min(cells_a_side - 1);
    const Eigen::Array2f within = place - cell.cast<float>();
    const int first = cell.y() * side + cell.x();
    coarse.carriers.push_back(
        {first, first + (within.x() > within.y() ? 1 : side), first + side + 1});
    coarse.weights.emplace_back(1 - within.maxCoeff(), within.maxCoeff() - within.minCoeff(),
                                within.minCoeff());
  }
  for (int node = 0; node < bending_.cols(); ++node) {
    for (Eigen::SparseMatrix<float>::InnerIterator entry(bending_, node); entry; ++entry) {
      coarse.bending(coarse.carriers[node], coarse.carriers[entry.row()]) +=
          entry.value() * coarse.weights[node] * coarse.weights[entry.row()].transpose();
    }
  }
  return coarse;
}

Nodes MeshSolver::bend(const Nodes& motion) const {
  Nodes forces(2, motion.cols());
  for (int node = 0; node < bending_.cols(); ++node) {
    // Differences, since the sum of large coordinates would drown a small bend in rounding.
    Eigen::Vector2f sum = Eigen::Vector2f::Zero();
    for (Eigen::SparseMatrix<float>::InnerIterator entry(bending_, node); entry; ++entry) {
      sum += entry.value() * (motion.col(entry.row()) - motion.col(node));
    }
    forces.col(node) = sum;
  }
  return forces;
}

Nodes MeshSolver::pull_of(const std::vector<TriangleCost>& costs, const Nodes& nodes,
                          const Nodes& expected) const {
  Nodes pull = -bend(kStiffness * (nodes - shape_.origins()) + kInertia * (nodes - expected));
  for (std::size_t triangle = 0; triangle < costs.size(); ++triangle) {
    for (int corner = 0; corner < 3; ++corner) {
      pull.col(shape_.triangles()[triangle][corner]) += costs[triangle].pull.segment<2>(2 * corner);
    }
  }
  return pull;
}

void MeshSolver::add_data_forces(const std::vector<TriangleCost>& costs, const Nodes& motion,
                                 Nodes& forces) const {
  for (std::size_t triangle = 0; triangle < costs.size(); ++triangle) {
    const Triangle& corners = shape_.triangles()[triangle];
    const Eigen::Matrix<float, 6, 1> force =
        costs[triangle].curvature.lazyProduct(corners_of(corners, motion));
    for (int corner = 0; corner < 3; ++corner)
      forces.col(corners[corner]) += force.segment<2>(2 * corner);
  }
}

float MeshSolver::data_cost(const std::vector<TriangleCost>& costs, const Nodes& motion) const {
  Nodes forces = Nodes::Zero(2, motion.cols());
  add_data_forces(costs, motion, forces);
  return dot(motion, forces);
}

Eigen::VectorXf MeshSolver::kinks(const Nodes& nodes) const {
  const Eigen::VectorXf forces = bend(nodes - shape_.origins()).colwise().norm();
  return forces.cwiseQuotient(bending_.diagonal().cwiseMax(1e-9F));
}

// Conjugate gradients. The coarse meshes have made the long-range motion, at which these are slow.
Nodes MeshSolver::solve(const std::vector<TriangleCost>& costs, const Nodes& nodes,
                        const Nodes& expected) const {
  Nodes diagonal = (((kStiffness + kInertia) * bending_.diagonal()).array() + damping_)
                       .transpose()
                       .replicate(2, 1);
  for (std::size_t triangle = 0; triangle < costs.size(); ++triangle) {
    for (int corner = 0; corner < 3; ++corner) {
      diagonal.col(shape_.triangles()[triangle][corner]) +=
          costs[triangle].curvature.diagonal().segment<2>(2 * corner);
    }
  }
  Nodes residual = pull_of(costs, nodes, expected);
  Nodes step = Nodes::Zero(2, nodes.cols());
  Nodes direction = residual.cwiseQuotient(diagonal);
  float left = dot(residual, direction);
  const float enough = std::max(left * 1e-4F, 1e-6F);
  for (int iteration = 0; iteration < kMostIterations && left > enough; ++iteration) {
    Nodes forces = (kStiffness + kInertia) * bend(direction) + damping_ * direction;
    add_data_forces(costs, direction, forces);
    const float length = left / dot(direction, forces);
    step += length * direction;
    residual -= length * forces;
    const Nodes scaled = residual.cwiseQuotient(diagonal);
    const float before = std::exchange(left, dot(residual, scaled));
    direction = scaled + left / before * direction;
  }
  return step;
}

Nodes MeshSolver::solve(const CoarseMesh& coarse, const std::vector<TriangleCost>& costs,
                        const Nodes& nodes, const Nodes& expected) const {
  const Eigen::Index count = coarse.bending.cols();
  Eigen::MatrixXf curvature = Eigen::MatrixXf::Zero(2 * count, 2 * count);
  for (int axis = 0; axis < 2; ++axis) {
    curvature(Eigen::seqN(axis, count, 2), Eigen::seqN(axis, count, 2)) =
        (kStiffness + kInertia) * coarse.bending;
  }
  curvature.diagonal().array() +=
      damping_ * static_cast<float>(nodes.cols()) / static_cast<float>(count);
  const auto add_block = [&](int row, int column, const Eigen::Matrix2f& block) {
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        curvature.block<2, 2>(2 * coarse.carriers[row][i], 2 * coarse.carriers[column][j]) +=
            coarse.weights[row][i] * coarse.weights[column][j] * block;
      }
    }
  };
  for (std::size_t triangle = 0; triangle < costs.size(); ++triangle) {
    if (costs[triangle].curvature.trace() == 0) continue;
    const Triangle& corners = shape_.triangles()[triangle];
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j)
        add_block(corners[i], corners[j], costs[triangle].curvature.block<2, 2>(2 * i, 2 * j));
    }
  }
  const Nodes fine_pull = pull_of(costs, nodes, expected);
  Nodes pull = Nodes::Zero(2, count);
  for (Eigen::Index node = 0; node < nodes.cols(); ++node) {
    pull(Eigen::all, coarse.carriers[node]) +=
        fine_pull.col(node) * coarse.weights[node].transpose();
  }
  const Nodes motion =
      Eigen::VectorXf(curvature.llt().solve(Eigen::VectorXf(pull.reshaped()))).reshaped(2, count);
  Nodes step(2, nodes.cols());
  for (Eigen::Index node = 0; node < nodes.cols(); ++node) {
    step.col(node) = motion(Eigen::all, coarse.carriers[node]) * coarse.weights[node];
  }
  return step;
}

}  // namespace snhc
