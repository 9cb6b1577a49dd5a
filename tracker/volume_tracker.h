#pragma once

#include <vector>

#include "tracker/light_fit.h"
#include "tracker/node_matcher.h"
#include "tracker/unit_model.h"

namespace snhc {

struct VolumeEstimate {
  DenseEstimate lit;  ///< the pose with its lights, and how the picture depends on it
  std::vector<float> intensities;
  bool restarted = false;  ///< from the hint
};

/// Tao and Huang's tracker: at each level of a pyramid, from coarse to fine, it matches the
/// templates of mesh nodes and fits the head's motion and the units' intensities to them.
class VolumeTracker {
 public:
  /// `head` must outlive this. No units means the default set.
  VolumeTracker(const Head& head, const Camera& camera, const UnitSet& units);

  /// `hint` is a rough pose from elsewhere. It is no evidence, only a place to search from: at the
  /// start, and when the track has come far from it and the templates match better there.
  VolumeEstimate follow(PlaneSpan<const std::uint8_t> luma, const Pose& hint);

  /// The next picture does not follow on from the last.
  void lose() { previous_ = {}; }

 private:
  struct Fit {
    UnitState state;
    float likeness = 0;
    TrackedPicture picture;
  };

  Fit search(PlaneSpan<const std::uint8_t> luma, const UnitState& start,
             const TrackedPicture& previous);
  /// The face and its neighbourhood, from fine to coarse.
  std::vector<LumaLevel> pyramid(PlaneSpan<const std::uint8_t> luma, const UnitState& state);
  /// Robust least squares at a level with `level_scale` pixels to a centimetre.
  [[nodiscard]] UnitState solve(const std::vector<NodeMotion>& nodes, const UnitState& state,
                                const UnitState& start, float level_scale) const;
  [[nodiscard]] UnitState possible(const UnitState& state) const;
  [[nodiscard]] float pixels_per_cm(const UnitState& state) const;
  bool has_strayed(const Fit& fit, const UnitState& hinted);

  const Head& head_;
  Camera camera_;
  UnitModel model_;
  NodeMatcher matcher_;
  LightFit light_fit_;
  Eigen::MatrixXf prior_;    ///< the curvature of the cost of leaving the rest state
  Eigen::VectorXf inertia_;  ///< and that of changing within a frame
  UnitState state_;
  TrackedPicture previous_;  ///< empty while there is no track
};

}  // namespace snhc
