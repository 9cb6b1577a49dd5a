#include "tracker/light_fit.h"

#include "tracker/pose_prior.h"

namespace snhc {
namespace {

constexpr float kFarthestFlow = 2;  // pixels
constexpr float kLightNoise = 100;  // levels of luma
/// Neighbouring pixels share the model's faults, so the face counts as only this many.
constexpr float kIndependentLightPixels = 1500;

}  // namespace

LightFit::LightFit(const Head& head, const Camera& camera)
    : prior_(pose_prior(head)), equations_(head, camera) {}

DenseEstimate LightFit::fit(const LumaLevel& level, const Pose& pose) {
  const PictureFit seen = equations_.compare(level, pose, kFarthestFlow, kLightNoise);
  DenseEstimate result;
  result.sensitivity = seen.relative_error.curvature;
  result.estimate.evidence.curvature = kIndependentLightPixels * result.sensitivity;

  // The cost of a step from the pose, with the motion held.
  Unknowns values = unknowns_of(pose);
  Quadratic step = prior_;
  step.add(seen.relative_error, kIndependentLightPixels);
  step.pull -= step.curvature * values;
  step.pull.head(kMotionUnknowns).setZero();
  step.curvature.topRows(kMotionUnknowns).setIdentity();
  step.curvature.leftCols(kMotionUnknowns).setIdentity();
  const Unknowns change = step.minimum();
  if (change.allFinite()) values += change;
  result.estimate.pose = with_unknowns(pose, values);
  return result;
}

}  // namespace snhc
