#include "tracker/dense_fit.h"

#include <cmath>

#include "face/posing.h"
#include "tracker/pose_prior.h"

namespace snhc {
namespace {

/// Pixels that the finest level gives to a centimetre, at most, and that the coarsest does, at
/// least.
constexpr float kFinestScale = 9;
constexpr float kCoarsestScale = 1.4F;
constexpr float kMargin = 1.5F;  // centimetres round the face

/// Neighbouring pixels share the model's faults, so a face counts as this many independent ones.
constexpr float kIndependentPixels = 600;
constexpr float kLandmarkTrust = 0.15F;

struct Pass {
  int level;            ///< 0 is the finest
  float farthest_flow;  ///< the paper's G
};

float pixels_per_cm(const Head& head, const Pose& pose, const Camera& camera) {
  return camera.focal.y() / std::max(kNearestDepth, -(head.place + pose.translation()).z());
}

}  // namespace

DenseFit::DenseFit(const Head& head, const Camera& camera)
    : head_(head), camera_(camera), prior_(pose_prior(head)), equations_(head, camera) {}

LumaLevel DenseFit::face_level(PlaneSpan<const std::uint8_t> luma, const Pose& pose) const {
  std::vector<Vec3> posed;
  std::vector<DrawnVertex> drawn;
  pose_vertices(head_, pose, posed);
  project_vertices(head_, pose, posed, camera_, drawn);
  const float scale =
      std::min(pixels_per_cm(head_, pose, camera_), static_cast<float>(kMaxPictureSide));
  const Box face =
      bounds_within(std::span(drawn).first(kFaceVertexCount), {0, 0, luma.width, luma.height});
  const int margin = static_cast<int>(kMargin * scale);
  int shrink = 1;
  while (scale > kFinestScale * static_cast<float>(shrink)) shrink *= 2;
  return shrunk(
      luma,
      {face.left - margin, face.top - margin, face.width + 2 * margin, face.height + 2 * margin},
      shrink);
}

DenseEstimate DenseFit::refine(PlaneSpan<const std::uint8_t> luma, const Pose& start,
                               const Quadratic& landmarks) {
  std::vector<LumaLevel> levels{face_level(luma, start)};
  const float scale = pixels_per_cm(head_, start, camera_);
  while ((int)levels.size() < 3 &&
         scale >= kCoarsestScale * static_cast<float>(2 * levels.back().shrink)) {
    levels.push_back(halved(levels.back()));
  }
  std::vector<Pass> passes;
  for (int level = levels.size() - 1; level > 0; --level) passes.push_back({level, 5});
  for (int i = 0; i < 2; ++i) passes.push_back({0, 3});

  DenseEstimate result{{start, {}}, {}};
  Pose& pose = result.estimate.pose;
  for (const auto& [level, farthest_flow] : passes) {
    const PictureFit fit = equations_.compare(levels[level], pose, farthest_flow, 60);
    Quadratic& evidence = result.estimate.evidence = {};
    evidence.add(fit.relative_error, kIndependentPixels * (level ? 0.5F : 1));
    evidence.add(landmarks, kLandmarkTrust);
    Quadratic total = prior_;
    total.add(evidence, 1);
    if (level) {
      Quadratic d;
      d.curvature = prior_.curvature + landmarks.curvature;
      d.pull = d.curvature * unknowns_of(pose);
      total.add(d, 0);
    }
    const Unknowns best = total.minimum();
    if (best.allFinite()) pose = with_unknowns(pose, best);
    keep_possible(head_, pose);
    result.sensitivity = fit.relative_error.curvature;
  }
  return result;
}

Eigen::MatrixXf DenseFit::sensitivity(PlaneSpan<const std::uint8_t> luma, const Pose& pose,
                                      float mean_square) {
  constexpr float kAnyDifference = 1000;
  const PictureFit fit =
      equations_.compare(face_level(luma, pose), pose, kAnyDifference, kAnyDifference);
  return fit.relative_error.curvature * ((fit.mean_square + 3) / mean_square);
}

}  // namespace snhc
