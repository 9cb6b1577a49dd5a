#pragma once

#include <vector>

#include "face/deformation_unit.h"
#include "face/head.h"

namespace snhc {

/// Pitch, yaw and roll, the head's translation, then each unit's intensity.
using UnitState = Eigen::VectorXf;
constexpr int kRigidCount = 6;

/// The pixels across and down that a vertex moves for each entry of a UnitState.
using VertexSlopes = Eigen::Matrix<float, Eigen::Dynamic, 2>;

/// Tao and Huang's motion model R(V0 + LP) + T for a person's head, and its translation into FAPs.
///
/// The paper starts from a neutral face. Here the reference picture may show an expression: the
/// units explain what they can of it, and the rest stays as it is.
class UnitModel {
 public:
  UnitModel(const Head& head, const UnitSet& units);

  [[nodiscard]] const UnitState& rest() const { return rest_; }
  /// The change of the unknowns (unknowns.h) for each entry of a state.
  [[nodiscard]] const Eigen::MatrixXf& to_unknowns() const { return to_unknowns_; }
  /// Takes a pose's lights for all later poses and placings.
  void set_lights(const Pose& pose);
  [[nodiscard]] Pose pose_of(const UnitState& state) const;
  /// The state within the units' bounds whose FAPs come nearest to a pose's.
  [[nodiscard]] UnitState state_of(const Pose& pose) const;
  /// `state` plus the step d within the units' bounds that minimises d'Hd - 2g'd.
  [[nodiscard]] UnitState stepped(const UnitState& state, const Eigen::MatrixXf& curvature,
                                  const Eigen::VectorXf& pull) const;

  /// Deforms, turns, moves and projects the head.
  void place(const UnitState& state, const Camera& camera);
  /// These two describe the latest placing. The second is the paper's equation 3.
  [[nodiscard]] const std::vector<DrawnVertex>& drawn() const { return drawn_; }
  [[nodiscard]] VertexSlopes slopes(int vertex) const;

 private:
  Head head_;  ///< its skin is moved by what the volumes do and FAPs cannot
  std::vector<Vec3> neutral_;
  Eigen::MatrixXf basis_;  ///< L: three rows for each vertex
  Eigen::MatrixXf beyond_faps_;
  Eigen::MatrixXf to_unknowns_;
  UnitState least_;
  UnitState most_;
  UnitState rest_;
  Pose base_;  ///< the pose of the rest state

  Pose pose_;
  Camera camera_;
  Mat3 rotation_ = Mat3::Identity();
  Mat3 turn_axes_ = Mat3::Identity();  ///< of pitch, yaw and roll, in the camera's axes
  std::vector<Vec3> posed_;
  std::vector<DrawnVertex> drawn_;
};

}  // namespace snhc
