#include "tracker/unit_model.h"

#include <Eigen/Geometry>
#include <cmath>

#include "face/posing.h"
#include "face/volume_rig.h"
#include "tracker/bounded_minimum.h"
#include "tracker/unknowns.h"

namespace snhc {
namespace {

constexpr float kUnbounded = std::numeric_limits<float>::infinity();
/// Holds the FAPs that the skin hardly shows to what the unit says of them.
constexpr float kWrittenWeight = 1;
constexpr Eigen::Index kSkinRows = Eigen::Index{3} * kFaceVertexCount;

/// Each vertex's motion for each of the unknowns, under the head's FAP rig.
Eigen::MatrixXf rig_basis(const Head& head) {
  Eigen::MatrixXf basis =
      Eigen::MatrixXf::Zero(Eigen::Index{3} * head.vertex_count(), kUnknownCount);
  const auto add = [&](int number, Eigen::Index vertex, const Vec3& shift) {
    if (fap_unknown(number) >= 0) basis.block<3, 1>(3 * vertex, fap_unknown(number)) += shift;
  };
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number) {
    for (const auto& [vertex, shift] : head.rig.shifts[number]) add(number, vertex, shift);
  }
  for (const Turn& turn : head.rig.turns) {
    int vertex = turn.first_vertex;
    for (const float weight : turn.weights) {
      add(turn.fap, vertex, weight * turn.axis.cross(head.vertices[vertex] - turn.centre));
      ++vertex;
    }
  }
  return basis;
}

Unknowns written_faps(const DeformationUnit& unit, const Fapus& fapus) {
  Pose pose;
  for (int number = kFirstLowLevelFap; number <= kFapCount; ++number)
    pose.faps[number] = static_cast<float>(unit.faps[number]) * fapus.unit_of(number);
  return unknowns_of(pose);
}

}  // namespace

UnitModel::UnitModel(const Head& head, const UnitSet& units)
    : head_(head), neutral_(head.vertices) {
  head_.texture = {};
  const auto count = static_cast<int>(units.size());
  least_ = UnitState::Constant(kRigidCount + count, -kUnbounded);
  most_ = -least_;
  to_unknowns_ = Eigen::MatrixXf::Zero(kUnknownCount, kRigidCount + count);
  for (int axis = 0; axis < 3; ++axis) {
    to_unknowns_(fap_unknown(fap("head_pitch") + axis), axis) = 1;
    to_unknowns_(scene_unknown(kHeadRight + axis), 3 + axis) = 1;
  }

  const VolumeRig volumes(head, units);
  const Eigen::MatrixXf rig = rig_basis(head);
  const Eigen::MatrixXf skin = rig.topRows(kSkinRows);
  const Eigen::MatrixXf skin_rows = skin.transpose();
  Eigen::MatrixXf normal = skin_rows * skin;
  normal.diagonal().array() += kWrittenWeight;
  const Unknowns unbounded = Unknowns::Constant(kUnknownCount, kUnbounded);
  basis_.resize(rig.rows(), count);
  beyond_faps_.resize(kSkinRows, count);
  for (int unit = 0; unit < count; ++unit) {
    Eigen::VectorXf motion(kSkinRows);
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
      motion.segment<3>(Eigen::Index{3} * vertex) = volumes.shift(vertex, unit);
    const Unknowns faps = bounded_minimum(
        normal, skin_rows * motion + kWrittenWeight * written_faps(units[unit], head.fapus),
        -unbounded, unbounded);
    to_unknowns_.col(kRigidCount + unit) = faps;
    // Eyeballs, teeth and tongue are no skin: they do what the FAPs make them.
    basis_.col(unit) = rig * faps;
    beyond_faps_.col(unit) = motion - basis_.col(unit).head(kSkinRows);
    basis_.col(unit).head(kSkinRows) = motion;
    least_[kRigidCount + unit] = units[unit].least;
    most_[kRigidCount + unit] = units[unit].most;
  }
  rest_ = UnitState::Zero(least_.size());
  rest_ = state_of(head.rest);
  base_ = head.rest;
}

void UnitModel::set_lights(const Pose& pose) {
  std::copy_n(&pose.scene[kLight], kLightCount, &base_.scene[kLight]);
}

Pose UnitModel::pose_of(const UnitState& state) const {
  return with_unknowns(base_, unknowns_of(base_) + to_unknowns_ * (state - rest_));
}

UnitState UnitModel::state_of(const Pose& pose) const {
  constexpr float kAgainstTwins = 1e-3F;  // units may repeat each other
  const Eigen::MatrixXf rows = to_unknowns_.transpose();
  Eigen::MatrixXf curvature = rows * to_unknowns_;
  curvature.diagonal().tail(rest_.size() - kRigidCount).array() += kAgainstTwins;
  const Unknowns change = unknowns_of(pose) - unknowns_of(base_);
  return stepped(rest_, curvature, rows * change);
}

UnitState UnitModel::stepped(const UnitState& state, const Eigen::MatrixXf& curvature,
                             const Eigen::VectorXf& pull) const {
  const UnitState step = bounded_minimum(curvature, pull, least_ - state, most_ - state);
  if (!step.allFinite()) return state;
  return (state + step).cwiseMax(least_).cwiseMin(most_);
}

void UnitModel::place(const UnitState& state, const Camera& camera) {
  const Eigen::VectorXf intensities = (state - rest_).tail(basis_.cols());
  const Eigen::VectorXf beyond = beyond_faps_ * intensities;
  for (int vertex = 0; vertex < kFaceVertexCount; ++vertex)
    head_.vertices[vertex] = neutral_[vertex] + beyond.segment<3>(Eigen::Index{3} * vertex);
  pose_ = pose_of(state);
  camera_ = camera;
  rotation_ = pose_.rotation();
  const float yaw = pose_.faps[fap("head_yaw")];
  turn_axes_.col(0) = Vec3(std::cos(yaw), 0, -std::sin(yaw));
  turn_axes_.col(1) = Vec3::UnitY();
  turn_axes_.col(2) = rotation_.col(2);
  pose_vertices(head_, pose_, posed_);
  project_vertices(head_, pose_, posed_, camera, drawn_);
}

VertexSlopes UnitModel::slopes(int vertex) const {
  const Vec3& position = posed_[vertex];
  const float nearness = drawn_[vertex].nearness;
  const std::array<Vec3, 2> projection{
      nearness * camera_.focal.x() * Vec3(1, 0, position.x() * nearness),
      -nearness * camera_.focal.y() * Vec3(0, 1, position.y() * nearness)};
  const Vec3 arm = position - head_.place - pose_.translation();
  VertexSlopes slopes(rest_.size(), 2);
  for (int axis = 0; axis < 2; ++axis) {
    slopes.block<3, 1>(0, axis) = turn_axes_.transpose() * arm.cross(projection[axis]);
    slopes.block<3, 1>(3, axis) = projection[axis];
    const Vec3 in_head_axes = rotation_.transpose() * projection[axis];
    for (Eigen::Index unit = 0; unit < basis_.cols(); ++unit) {
      slopes(kRigidCount + unit, axis) =
          in_head_axes.dot(basis_.block<3, 1>(Eigen::Index{3} * vertex, unit));
    }
  }
  return slopes;
}

}  // namespace snhc
