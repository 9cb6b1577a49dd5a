#include "tracker/landmark_fit.h"

#include "face/bare_face.h"
#include "tracker/face_alignment.h"
#include "tracker/pose_prior.h"

namespace snhc {
namespace {

constexpr int kIterations = 3;
constexpr float kPupilSpread = 0.04F;

/// Neighbouring points err together, so each counts for less than its own jitter would say.
std::vector<float> landmark_spreads() {
  std::vector<float> spreads(kFaceVertexCount, 0.3F);
  const auto set = [&](const auto& line, float spread) {
    for (const int vertex : line) spreads[vertex] = spread;
  };
  set(kOval, 0.4F);
  for (const LipLine& lip : {kInnerUpperLip, kInnerLowerLip, kOuterUpperLip, kOuterLowerLip})
    set(lip, 0.09F);
  for (const Side side : kSides) {
    set(kUpperBrow[side], 0.2F);
    set(kLowerBrow[side], 0.2F);
    set(kUpperLid[side], 0.07F);
    set(kLowerLid[side], 0.07F);
  }
  return spreads;
}

}  // namespace

LandmarkFit::LandmarkFit(const Head& head, const Camera& camera, const Quadratic& prior)
    : head_(head), camera_(camera), prior_(prior), linear_(head), spreads_(landmark_spreads()) {}

PoseEstimate LandmarkFit::fit(const FaceLandmarks& landmarks, std::span<const float> trust) {
  const Alignment alignment = align_face(landmarks, camera_, head_.vertices);
  PoseEstimate estimate{head_.rest, {}};
  Pose& pose = estimate.pose;
  pose.set_rotation(alignment.rotation);
  const Vec3 moved = alignment.to_camera(kSpineTop) - head_.place;
  for (int axis = 0; axis < 3; ++axis) pose.scene[kHeadRight + axis] = moved[axis];

  const float pixels_per_cm = camera_.focal.y() / alignment.depth;
  const auto weight = [&](float spread, int vertex) {
    return (trust.empty() ? 1 : trust[vertex]) / (spread * spread * pixels_per_cm * pixels_per_cm);
  };
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    linear_.start(pose, camera_);
    for (int vertex = 0; vertex < kFaceVertexCount; ++vertex) {
      linear_.add_point(vertex, landmarks.points[vertex].head<2>(),
                        weight(spreads_[vertex], vertex));
    }
    for (const Side side : kSides) {
      linear_.add_point(head_.vertex_of(fap_spec(fap("yaw_l_eyeball") + side).point),
                        landmarks.points[iris_landmark(side)].head<2>(),
                        weight(kPupilSpread, kUpperLid[side][kLidMiddle]));
    }
    estimate.evidence = linear_.cost();
    Quadratic total = prior_;
    total.add(estimate.evidence, 1);
    const Unknowns best = total.minimum();
    if (!best.allFinite()) break;
    pose = with_unknowns(pose, best);
    keep_possible(head_, pose);
  }
  return estimate;
}

}  // namespace snhc
